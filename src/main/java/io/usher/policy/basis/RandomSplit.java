package io.usher.policy.basis;

import io.usher.model.Basis;
import io.usher.model.Branch;
import io.usher.model.SystemDefinition;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** Each job takes a random branch. The shares sum to 1. */
record RandomSplit(List<Double> shares, List<Route> branches) implements Split {
    @Override
    public void spread(Traffic traffic, Layout layout) {
        for (int i = 0; i < branches.size(); i++) {
            branches.get(i).spread(traffic.part(shares.get(i)), layout);
        }
    }

    /** A race of exponential clocks, so that each fallback too is drawn by the shares of those left. */
    @Override
    public void offer(Line line) {
        double[] clocks = new double[branches.size()];
        Integer[] order = new Integer[clocks.length];
        for (int i = 0; i < clocks.length; i++) {
            clocks[i] = line.random().nextExponential() / shares.get(i);
            order[i] = i;
        }
        Arrays.sort(order, Comparator.comparingDouble(i -> clocks[i]));
        for (int i : order) {
            branches.get(i).offer(line);
        }
    }

    @Override
    public boolean needsSize() {
        return branches.stream().anyMatch(Route::needsSize);
    }

    @Override
    public Branch describe(SystemDefinition system) {
        return new Basis.Random(shares, null, describeBranches(system), null);
    }
}
