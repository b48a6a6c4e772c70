package io.usher.simulation.engine;

import io.usher.model.QueueState;
import io.usher.model.SystemDefinition;
import io.usher.policy.Policy;
import io.usher.policy.Rescheduler;
import io.usher.simulation.workload.Arrival;
import java.util.List;
import java.util.random.RandomGenerator;

/** Places the jobs of one run. */
interface Router {
    int REJECT = -1;

    /** A server, or {@link #REJECT}. */
    int route(Arrival job, List<QueueState> queues);

    /** Tells of a finished job, at the latest when its server's count is next read. */
    default void finished(int server, double time, double response) {}

    /** One of the service's policies, as the service would run it. */
    static Router of(Policy policy, SystemDefinition system, RandomGenerator random) {
        Rescheduler rescheduler = policy.rescheduler();
        return rescheduler == null ? policy.dispatcher(random)::choose : new BookedRouter(rescheduler, system);
    }
}
