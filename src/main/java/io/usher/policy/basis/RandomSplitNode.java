package io.usher.policy.basis;

import io.usher.model.policy.Basis;
import io.usher.model.policy.BasisBranch;
import io.usher.model.system.SystemDefinition;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * A node that sends each job down a random branch, so each branch again gets a Poisson stream. The shares sum to 1.
 */
record RandomSplitNode(List<Double> shares, List<RoutingTree> branches) implements SplitNode {
    @Override
    public void allocate(TrafficShare traffic, TrafficAllocation allocation) {
        for (int i = 0; i < branches.size(); i++) {
            branches.get(i).allocate(traffic.part(shares.get(i)), allocation);
        }
    }

    /** A race of exponential clocks, so that each fallback too is drawn by the shares of those left. */
    @Override
    public void rank(StaticRoutingScorer ranking) {
        double[] clocks = new double[branches.size()];
        Integer[] order = new Integer[clocks.length];
        for (int i = 0; i < clocks.length; i++) {
            clocks[i] = ranking.random().nextExponential() / shares.get(i);
            order[i] = i;
        }
        Arrays.sort(order, Comparator.comparingDouble(i -> clocks[i]));
        for (int i : order) {
            branches.get(i).rank(ranking);
        }
    }

    @Override
    public boolean needsSize() {
        return branches.stream().anyMatch(RoutingTree::needsSize);
    }

    @Override
    public BasisBranch describe(SystemDefinition system) {
        return new Basis.Random(shares, null, describeBranches(system), null);
    }
}
