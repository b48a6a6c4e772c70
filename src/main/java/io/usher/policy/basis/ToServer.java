package io.usher.policy.basis;

import io.usher.model.Branch;
import io.usher.model.SystemDefinition;
import java.util.stream.IntStream;

/** Everything goes to one server. */
record ToServer(int server) implements Route {
    @Override
    public void spread(Traffic traffic, Layout layout) {
        layout.send(server, traffic.at(server));
    }

    @Override
    public void offer(Line line) {
        line.add(server);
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
    public Branch describe(SystemDefinition system) {
        return new Branch.Leaf(system.server(server).id());
    }
}
