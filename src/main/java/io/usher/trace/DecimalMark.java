package io.usher.trace;

import com.fasterxml.jackson.annotation.JsonValue;
import io.usher.model.Words;

/** What sets off a number's fraction. The other mark then groups thousands. */
public enum DecimalMark {
    POINT,
    COMMA;

    @JsonValue
    @Override
    public String toString() {
        return Words.spelling(this);
    }
}
