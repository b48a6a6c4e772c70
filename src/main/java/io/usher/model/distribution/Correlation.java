package io.usher.model.distribution;

import com.fasterxml.jackson.annotation.JsonValue;
import io.usher.model.text.KebabCase;

/** Whether a job's size, or its holding cost, is the same on every server. */
public enum Correlation {
    SAME,
    /** Each server draws its own for the job. */
    INDEPENDENT;

    @JsonValue
    @Override
    public String toString() {
        return KebabCase.of(this);
    }
}
