package io.usher.model.traffic;

import com.fasterxml.jackson.annotation.JsonValue;
import io.usher.model.text.KebabCase;

/** Whether a job is the same amount of work on every server. */
public enum SizeCorrelation {
    SAME,
    /** Each server draws its own size for the job. */
    INDEPENDENT;

    @JsonValue
    @Override
    public String toString() {
        return KebabCase.of(this);
    }
}
