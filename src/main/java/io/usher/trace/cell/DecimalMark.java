package io.usher.trace.cell;

import com.fasterxml.jackson.annotation.JsonValue;
import io.usher.model.text.KebabCase;

/** What sets off a number's fraction. The other mark then groups thousands. */
public enum DecimalMark {
    POINT,
    COMMA;

    @JsonValue
    @Override
    public String toString() {
        return KebabCase.of(this);
    }
}
