package io.usher.model.policy;

import com.fasterxml.jackson.annotation.JsonValue;
import io.usher.model.text.KebabCase;
import io.usher.model.validation.InvalidInputException;
import org.jspecify.annotations.Nullable;

/** Which of several equally good servers is chosen. */
public enum TieBreak {
    /** The next one after the server chosen last. */
    ROTATE,
    FIRST,
    LAST;

    static TieBreak orDefault(@Nullable TieBreak given) {
        return given == null ? ROTATE : given;
    }

    /** Only the outermost policy breaks ties. */
    static void requireUnset(String field, TieBreak ties) {
        if (ties != ROTATE) {
            throw new InvalidInputException(field, "has no effect inside another policy", "Move it up to policy.ties");
        }
    }

    @JsonValue
    @Override
    public String toString() {
        return KebabCase.of(this);
    }
}
