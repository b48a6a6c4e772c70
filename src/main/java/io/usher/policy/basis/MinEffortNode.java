package io.usher.policy.basis;

import io.usher.model.policy.Basis;
import io.usher.model.policy.BasisBranch;
import io.usher.model.system.SystemDefinition;
import io.usher.value.stream.JobStream;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** A node that sends each job to the server on which it is shortest (2012 paper, section 4.2). */
record MinEffortNode(int serverCount) implements RoutingTree {
    @Override
    public void allocate(TrafficShare traffic, TrafficAllocation allocation) {
        List<JobStream> streams = traffic.shortest();
        servers().forEach(server -> allocation.send(server, streams.get(server)));
    }

    @Override
    public void rank(StaticRoutingScorer ranking) {
        double[] draws = new double[serverCount];
        Arrays.setAll(draws, server -> ranking.random().nextDouble());
        servers()
                .boxed()
                .sorted(Comparator.<Integer>comparingDouble(ranking.job()::serviceTime)
                        .thenComparingDouble(server -> draws[server]))
                .forEach(ranking::add);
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
    public BasisBranch describe(SystemDefinition system) {
        return new Basis.MinEffort(null);
    }
}
