package io.usher.model.server;

import com.fasterxml.jackson.annotation.JsonValue;
import io.usher.model.text.KebabCase;

/** The order in which a server works on its jobs. Equal keys go in arrival order. */
public enum Discipline {
    FCFS,
    LCFS,
    LCFS_NONPREEMPTIVE,
    /** Shortest service time first. */
    SPT,
    SPT_NONPREEMPTIVE,
    /** Shortest remaining time first. */
    SRPT,
    /** Lowest priority number first. */
    PRIORITY,
    /** Processor sharing: the jobs present share the workers equally. */
    PS;

    /** Whether a new job can interrupt the one in service. */
    public boolean preempts() {
        return this != FCFS && this != LCFS_NONPREEMPTIVE && this != SPT_NONPREEMPTIVE;
    }

    /** Whether a new job goes ahead of those with an equal key. */
    public boolean newestFirst() {
        return this == LCFS || this == LCFS_NONPREEMPTIVE;
    }

    /** Jobs with lower keys are served first. */
    public double key(double remaining, double serviceTime, double priority) {
        return switch (this) {
            case SPT, SPT_NONPREEMPTIVE -> serviceTime;
            case SRPT -> remaining;
            case PRIORITY -> priority;
            default -> 0;
        };
    }

    @JsonValue
    @Override
    public String toString() {
        return KebabCase.of(this);
    }
}
