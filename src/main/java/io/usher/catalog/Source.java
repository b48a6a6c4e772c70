package io.usher.catalog;

import com.fasterxml.jackson.annotation.JsonValue;
import io.usher.model.Words;

/** Where a system comes from. Only those from the API can be changed through it. */
public enum Source {
    API,
    FILE,
    BUNDLED;

    @JsonValue
    @Override
    public String toString() {
        return Words.spelling(this);
    }
}
