package io.usher.simulation.engine;

import io.usher.model.state.QueueState;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.BookedJobAllocator;
import io.usher.policy.Policy;
import io.usher.simulation.workload.ArrivingJob;
import java.util.List;
import java.util.random.RandomGenerator;

/** Places the jobs of one run. */
interface SimulatedDispatcher {
    int REJECT = -1;

    /** A server, or {@link #REJECT}. */
    int route(ArrivingJob job, List<QueueState> queues);

    /** Tells of a finished job, at the latest when its server's count is next read. */
    default void finished(int server, double time, double response) {}

    /** One of the service's policies, as the service would run it. */
    static SimulatedDispatcher of(Policy policy, SystemDefinition system, RandomGenerator random) {
        BookedJobAllocator rescheduler = policy.rescheduler();
        return rescheduler == null
                ? policy.dispatcher(random)::choose
                : new BookedArrivalDispatcher(rescheduler, system);
    }
}
