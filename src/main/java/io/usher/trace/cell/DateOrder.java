package io.usher.trace.cell;

import com.fasterxml.jackson.annotation.JsonValue;
import io.usher.model.text.KebabCase;

/** How to read a date such as 01/02/2024. */
public enum DateOrder {
    DAY_FIRST,
    MONTH_FIRST;

    @JsonValue
    @Override
    public String toString() {
        return KebabCase.of(this);
    }
}
