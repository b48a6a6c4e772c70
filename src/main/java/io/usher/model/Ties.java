package io.usher.model;

import com.fasterxml.jackson.annotation.JsonValue;
import org.jspecify.annotations.Nullable;

/** Which of several equally good servers is chosen. */
public enum Ties {
    /** The next one after the server chosen last. */
    ROTATE,
    FIRST,
    LAST;

    static Ties orDefault(@Nullable Ties given) {
        return given == null ? ROTATE : given;
    }

    /** Only the outermost policy breaks ties. */
    static void requireUnset(String field, Ties ties) {
        if (ties != ROTATE) {
            throw new InvalidInputException(field, "has no effect inside another policy", "Move it up to policy.ties");
        }
    }

    @JsonValue
    @Override
    public String toString() {
        return Words.spelling(this);
    }
}
