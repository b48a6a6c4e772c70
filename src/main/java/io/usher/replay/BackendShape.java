package io.usher.replay;

import io.usher.model.server.Server;
import io.usher.model.server.ServiceModel;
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

    public static BackendShape of(Server server, ServiceModel model) {
        return new BackendShape(model.workers(), jobs -> server.speed() * model.paceOn(server, jobs));
    }
}
