package io.usher.policy.basis;

import io.usher.model.Basis;
import io.usher.model.Branch;
import io.usher.model.SystemDefinition;
import io.usher.value.stream.JobStream;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Each job goes to the server on which it is shortest. */
record Shortest(int serverCount) implements Route {
    @Override
    public void spread(Traffic traffic, Layout layout) {
        List<JobStream> streams = traffic.shortest();
        servers().forEach(server -> layout.send(server, streams.get(server)));
    }

    @Override
    public void offer(Line line) {
        double[] draws = new double[serverCount];
        Arrays.setAll(draws, server -> line.random().nextDouble());
        servers()
                .boxed()
                .sorted(Comparator.<Integer>comparingDouble(line.job()::serviceTime)
                        .thenComparingDouble(server -> draws[server]))
                .forEach(line::add);
    }

    @Override
    public IntStream servers() {
        return IntStream.range(0, serverCount);
    }

    @Override
    public boolean needsSize() {
        return true;
    }

    @Override
    public Branch describe(SystemDefinition system) {
        return new Basis.MinEffort(null);
    }
}
