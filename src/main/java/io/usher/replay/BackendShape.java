package io.usher.replay;

import io.usher.model.server.Discipline;
import io.usher.model.server.Server;
import java.util.function.IntToDoubleFunction;

/**
 * How a simulated server works on its jobs.
 * @param slots the jobs that it works on at once; the rest wait in order
 * @param pace the work per second that each job gets, by the number of jobs in the slots
 * @param mostWaiting it refuses a job that finds this many waiting
 */
public record BackendShape(int slots, IntToDoubleFunction pace, int mostWaiting) {
    public static BackendShape workers(int workers, double speed) {
        return new BackendShape(workers, jobs -> speed, Integer.MAX_VALUE);
    }

    /** Every job starts at once, and they share the cores. */
    public static BackendShape sharedCores(int cores, double speed) {
        return new BackendShape(
                Integer.MAX_VALUE, jobs -> speed * Math.min(1, (double) cores / jobs), Integer.MAX_VALUE);
    }

    /** Each job in a batch is slower by this fraction for every other one in it. */
    public static BackendShape batches(int size, double slowdown, double speed) {
        return new BackendShape(size, jobs -> speed / (1 + slowdown * (jobs - 1)), Integer.MAX_VALUE);
    }

    /** Processor sharing, or else workers that take their jobs in order. */
    public static BackendShape of(Server server) {
        return server.discipline() == Discipline.PS
                ? sharedCores(server.workers(), server.speed())
                : workers(server.workers(), server.speed());
    }

    public BackendShape refusingAt(int waiting) {
        return new BackendShape(slots, pace, waiting);
    }
}
