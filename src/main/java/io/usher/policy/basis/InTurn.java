package io.usher.policy.basis;

import io.usher.model.Basis;
import io.usher.model.Branch;
import io.usher.model.SystemDefinition;
import java.util.List;
import java.util.stream.IntStream;

/** Servers take turns in a periodic sequence. */
record InTurn(List<Integer> sequence) implements Route {
    @Override
    public void spread(Traffic traffic, Layout layout) {
        layout.rotate(traffic, sequence);
    }

    @Override
    public void offer(Line line) {
        line.addTurns(this);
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
    public Branch describe(SystemDefinition system) {
        return new Basis.RoundRobin(
                sequence.stream().map(server -> system.server(server).id()).toList(), null, null);
    }
}
