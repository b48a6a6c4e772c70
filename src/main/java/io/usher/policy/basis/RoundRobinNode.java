package io.usher.policy.basis;

import io.usher.model.policy.Basis;
import io.usher.model.policy.BasisBranch;
import io.usher.model.system.SystemDefinition;
import java.util.List;
import java.util.stream.IntStream;

/** A node whose servers take turns in a repeating sequence. */
record RoundRobinNode(List<Integer> sequence) implements RoutingTree {
    @Override
    public void allocate(TrafficShare traffic, TrafficAllocation allocation) {
        allocation.rotate(traffic, sequence);
    }

    @Override
    public void rank(StaticRoutingScorer ranking) {
        ranking.addTurns(this);
    }

    @Override
    public IntStream servers() {
        return sequence.stream().mapToInt(server -> server);
    }

    @Override
    public boolean needsSize() {
        return false;
    }

    @Override
    public BasisBranch describe(SystemDefinition system) {
        return new Basis.RoundRobin(
                sequence.stream().map(server -> system.server(server).id()).toList(), null, null);
    }
}
