package io.usher.policy.basis;

import io.usher.model.policy.BasisBranch;
import io.usher.model.system.SystemDefinition;
import java.util.stream.IntStream;

/** A leaf of a routing tree, which sends every job to one server. */
record ServerNode(int server) implements RoutingTree {
    @Override
    public void allocate(TrafficShare traffic, TrafficAllocation allocation) {
        allocation.send(server, traffic.at(server));
    }

    @Override
    public void rank(StaticRoutingScorer ranking) {
        ranking.add(server);
    }

    @Override
    public IntStream servers() {
        return IntStream.of(server);
    }

    @Override
    public boolean needsSize() {
        return false;
    }

    @Override
    public BasisBranch describe(SystemDefinition system) {
        return new BasisBranch.Leaf(system.server(server).id());
    }
}
