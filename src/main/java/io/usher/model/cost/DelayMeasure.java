package io.usher.model.cost;

import com.fasterxml.jackson.annotation.JsonValue;
import io.usher.model.text.KebabCase;

/** The part of a job's time in the system that costs something. */
public enum DelayMeasure {
    RESPONSE,
    /** Response less the job's own service time. */
    WAITING,
    NONE;

    /** What is charged of a stay with this much waiting and this much service. */
    public double of(double waiting, double service) {
        return switch (this) {
            case RESPONSE -> waiting + service;
            case WAITING -> waiting;
            case NONE -> 0;
        };
    }

    @JsonValue
    @Override
    public String toString() {
        return KebabCase.of(this);
    }
}
