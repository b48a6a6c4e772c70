package io.usher.live.supervisor;

import io.usher.live.backend.BackendState;
import io.usher.model.state.Job;
import io.usher.model.state.QueueState;
import io.usher.policy.Decision;
import io.usher.policy.Dispatcher;
import io.usher.policy.Policy;
import java.util.List;
import java.util.Set;
import java.util.random.RandomGenerator;

/** A policy at work on the servers that it was built for, which may be only some of the system's. */
public final class BoundPolicy {
    private final List<BackendState> backends;
    private final List<QueueState> queues;
    private final String name;
    private final Dispatcher dispatcher;

    BoundPolicy(List<BackendState> backends, String name, Dispatcher dispatcher) {
        this.backends = backends;
        this.name = name;
        this.dispatcher = dispatcher;
        queues = backends.stream().<QueueState>map(BackendState::queue).toList();
    }

    static BoundPolicy of(List<BackendState> backends, Policy policy, RandomGenerator random) {
        return new BoundPolicy(backends, policy.name(), policy.dispatcher(random));
    }

    public String name() {
        return name;
    }

    List<BackendState> backends() {
        return backends;
    }

    /** Whether it can choose each of these servers. */
    boolean covers(List<BackendState> some) {
        return backends.equals(some) || Set.copyOf(backends).containsAll(some);
    }

    /** Lets ties go on rotating from where another policy left off. */
    void resumeAfter(BoundPolicy other) {
        int previous = other.dispatcher.previous();
        if (previous >= 0) {
            dispatcher.resumeAfter(backends.indexOf(other.backends.get(previous)));
        }
    }

    /**
     * Decides, with servers numbered as in the whole system.
     * @param open which of the system's servers may take the job
     * @param explained whether every action and its cost is wanted
     */
    public Decision decide(Job job, boolean[] open, boolean explained) {
        Job seen = new MemberView(job, backends, open);
        if (!explained) {
            return new Decision(
                    List.of(new Decision.Action(
                            backends.get(dispatcher.choose(seen, queues)).index(), 0, null)),
                    List.of(),
                    null);
        }
        Decision decision = dispatcher.decide(seen, queues);
        return new Decision(
                decision.actions().stream()
                        .map(action -> new Decision.Action(
                                backends.get(action.server()).index(), action.cost(), action.breakdown()))
                        .toList(),
                decision.sequence().stream()
                        .map(member -> backends.get(member).index())
                        .toList(),
                decision.fallback());
    }

    /** The job with servers numbered as the policy numbers them, and at their measured speeds. */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    private record MemberView(Job job, List<BackendState> backends, boolean[] open) implements Job {
        @Override
        public double size() {
            return job.size();
        }

        @Override
        public double serviceTime(int member) {
            return backends.get(member).serviceTime(job);
        }

        @Override
        public double holdingCost(int member) {
            return job.holdingCost(backends.get(member).index());
        }

        @Override
        public double priority() {
            return job.priority();
        }

        @Override
        public double deadline() {
            return job.deadline();
        }

        @Override
        public boolean eligible(int member) {
            return open[backends.get(member).index()];
        }
    }
}
