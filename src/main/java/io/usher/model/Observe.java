package io.usher.model;

import com.fasterxml.jackson.annotation.JsonValue;

/** What the dispatcher knows of the queues. */
public enum Observe {
    SIZES,
    /** Only how many jobs each server holds. Sizes are then modelled as exponential. */
    COUNTS;

    @JsonValue
    @Override
    public String toString() {
        return Words.spelling(this);
    }
}
