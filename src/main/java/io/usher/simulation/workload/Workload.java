package io.usher.simulation.workload;

import java.util.function.Supplier;

/** A finite stream of jobs that is the same every time it is opened. */
public interface Workload {

    /** The jobs that are measured. */
    int jobs();

    /** The jobs that come before those, to fill the queues. */
    int warmUp();

    double meanSize();

    /** Whether its jobs bring the dispatcher's estimates with them, so that no noise is to be added. */
    default boolean hasEstimates() {
        return false;
    }

    /** The jobs in order of time. Each call may overwrite the last one's result. */
    Supplier<ArrivingJob> open();
}
