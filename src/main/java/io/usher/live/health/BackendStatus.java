package io.usher.live.health;

import com.fasterxml.jackson.annotation.JsonValue;
import io.usher.model.text.KebabCase;

/** Whether a server takes jobs. */
public enum BackendStatus {
    UP,
    /** New or just recovered, and given a growing share. */
    RAMPING,
    FAILING,
    HUNG,
    DRAINED;

    public boolean available() {
        return this == UP || this == RAMPING;
    }

    @JsonValue
    @Override
    public String toString() {
        return KebabCase.of(this);
    }
}
