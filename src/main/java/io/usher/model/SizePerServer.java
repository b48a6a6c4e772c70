package io.usher.model;

import com.fasterxml.jackson.annotation.JsonValue;

/** Whether a job is the same amount of work on every server. */
public enum SizePerServer {
    SAME,
    /** Each server draws its own size for the job. */
    INDEPENDENT;

    @JsonValue
    @Override
    public String toString() {
        return Words.spelling(this);
    }
}
