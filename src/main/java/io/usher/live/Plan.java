package io.usher.live;

import io.usher.model.policy.TieBreak;
import io.usher.model.state.Job;
import io.usher.model.state.QueueState;
import io.usher.policy.Decision;
import io.usher.policy.Dispatcher;
import io.usher.policy.Policy;
import java.util.List;
import java.util.random.RandomGenerator;

/** A policy, and the servers that it was built for. */
record Plan(List<Lane> lanes, List<QueueState> queues, String name, Dispatcher dispatcher) {
    static Plan of(List<Lane> lanes, Policy policy, RandomGenerator random) {
        return new Plan(lanes, List.copyOf(lanes), policy.name(), policy.dispatcher(random));
    }

    /** Least-connections, weighted by the speeds as they stand. It needs no model. */
    static Plan leastConnections(List<Lane> lanes, TieBreak ties) {
        return new Plan(
                lanes,
                List.copyOf(lanes),
                "sed",
                new Dispatcher(
                        (job, queues, costs) -> {
                            for (int i = 0; i < costs.length; i++) {
                                Lane lane = lanes.get(i);
                                costs[i] = (lane.count() + 1) / lane.capacity();
                            }
                        },
                        ties,
                        lanes.size()));
    }

    /**
     * Decides in terms of the whole system.
     *
     * @param open by position in the system
     * @param explained whether every action and its cost is wanted
     */
    Decision decide(Job job, boolean[] open, boolean explained) {
        Job seen = new Seen(job, lanes, open);
        if (!explained) {
            return new Decision(
                    List.of(new Decision.Action(lanes.get(dispatcher.choose(seen, queues)).index, 0, null)),
                    List.of(),
                    null);
        }
        Decision decision = dispatcher.decide(seen, queues);
        return new Decision(
                decision.actions().stream()
                        .map(action -> new Decision.Action(
                                lanes.get(action.server()).index, action.cost(), action.breakdown()))
                        .toList(),
                decision.sequence().stream()
                        .map(member -> lanes.get(member).index)
                        .toList(),
                decision.fallback());
    }

    /** The job as this plan's servers see it. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Seen(Job job, List<Lane> lanes, boolean[] open) implements Job {
        @Override
        public double size() {
            return job.size();
        }

        @Override
        public double serviceTime(int member) {
            return lanes.get(member).serviceTime(job);
        }

        @Override
        public double holdingCost(int member) {
            return job.holdingCost(lanes.get(member).index);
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
            return open[lanes.get(member).index];
        }
    }
}
