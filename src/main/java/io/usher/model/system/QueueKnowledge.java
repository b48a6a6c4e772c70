package io.usher.model.system;

import com.fasterxml.jackson.annotation.JsonValue;
import io.usher.model.text.KebabCase;

/** What the dispatcher knows of the queues. */
public enum QueueKnowledge {
    SIZES,
    /** Only how many jobs each server holds. Sizes are then modelled as exponential. */
    COUNTS;

    @JsonValue
    @Override
    public String toString() {
        return KebabCase.of(this);
    }
}
