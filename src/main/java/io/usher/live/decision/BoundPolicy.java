package io.usher.live.decision;

import io.usher.live.estimate.FarmEstimate;
import io.usher.live.ledger.Backend;
import io.usher.model.state.Job;
import io.usher.model.state.QueueState;
import io.usher.policy.Decision;
import io.usher.policy.Dispatcher;
import io.usher.policy.Policy;
import java.util.List;
import java.util.Set;
import java.util.random.RandomGenerator;

/**
 * A policy at work on the servers that it was built for, which may be only some of the system's. It may be made on any
 * thread, and decides only under the tracker's lock.
 */
public final class BoundPolicy {
    private final List<Backend> members;
    private final List<QueueState> queues;
    private final String name;
    private final Dispatcher dispatcher;

    public BoundPolicy(List<Backend> members, String name, Dispatcher dispatcher) {
        this.members = members;
        this.name = name;
        this.dispatcher = dispatcher;
        queues = members.stream().<QueueState>map(Backend::queue).toList();
    }

    public static BoundPolicy of(List<Backend> members, Policy policy, RandomGenerator random) {
        return new BoundPolicy(members, policy.name(), policy.dispatcher(random));
    }

    public String name() {
        return name;
    }

    public List<Backend> members() {
        return members;
    }

    /** Whether it can choose each of these servers. */
    public boolean covers(List<Backend> some) {
        return members.equals(some) || Set.copyOf(members).containsAll(some);
    }

    boolean canChooseAny(boolean[] open) {
        return members.stream().anyMatch(member -> open[member.index()]);
    }

    /**
     * Decides, with servers numbered as in the whole system.
     *
     * @param open which of the system's servers may take the job
     * @param lastChosen the server after which ties go on rotating, whichever rule chose it
     * @param explained whether every action and its cost is wanted
     */
    Decision decide(Job job, FarmEstimate farm, boolean[] open, int lastChosen, boolean explained) {
        Job seen = new MemberView(job, farm, members, open);
        if (lastChosen >= 0) {
            dispatcher.resumeAfter(
                    members.indexOf(farm.servers().get(lastChosen).backend()));
        }
        if (!explained) {
            int chosen = members.get(dispatcher.choose(seen, queues)).index();
            return new Decision(List.of(new Decision.Action(chosen, 0, null)), List.of(), null);
        }
        Decision decision = dispatcher.decide(seen, queues);
        return new Decision(
                decision.actions().stream()
                        .map(action -> new Decision.Action(
                                members.get(action.server()).index(), action.cost(), action.breakdown()))
                        .toList(),
                decision.sequence().stream()
                        .map(member -> members.get(member).index())
                        .toList(),
                decision.fallback());
    }

    /** The job with servers numbered as the policy numbers them, and at their measured speeds. */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    private record MemberView(Job job, FarmEstimate farm, List<Backend> members, boolean[] open) implements Job {
        @Override
        public double size() {
            return job.size();
        }

        @Override
        public double serviceTime(int member) {
            return farm.of(members.get(member)).serviceTime(job);
        }

        @Override
        public double holdingCost(int member) {
            return job.holdingCost(members.get(member).index());
        }

        @Override
        public double fee(int member) {
            return job.fee(members.get(member).index());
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
            return open[members.get(member).index()];
        }
    }
}
