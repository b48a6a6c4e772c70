package io.usher.replay;

import io.usher.model.server.Discipline;
import io.usher.model.server.Server;
import java.util.function.IntToDoubleFunction;

/**
 * How a simulated server works on its jobs.
 * @param slots the jobs that it works on at once; the rest wait in order
 * @param pace the work per second that each job gets, by the number of jobs in the slots
 */
public record BackendShape(int slots, IntToDoubleFunction pace) {
    public static BackendShape workers(int workers, double speed) {
        return new BackendShape(workers, jobs -> speed);
    }

    /** Every job starts at once, and they share the cores. */
    public static BackendShape sharedCores(int cores, double speed) {
        return new BackendShape(Integer.MAX_VALUE, jobs -> speed * Math.min(1, (double) cores / jobs));
    }

    /** Processor sharing, or else workers that take their jobs in order. */
    public static BackendShape of(Server server) {
        return server.discipline() == Discipline.PS
                ? sharedCores(server.workers(), server.speed())
                : workers(server.workers(), server.speed());
    }
}
