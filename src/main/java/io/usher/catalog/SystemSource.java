package io.usher.catalog;

import com.fasterxml.jackson.annotation.JsonValue;
import io.usher.model.text.KebabCase;

/** Where a system comes from. Only those from the API can be changed through it. */
public enum SystemSource {
    API,
    FILE,
    BUNDLED,
    SETTINGS;

    @JsonValue
    @Override
    public String toString() {
        return KebabCase.of(this);
    }
}
