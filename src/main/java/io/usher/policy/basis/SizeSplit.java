package io.usher.policy.basis;

import io.usher.model.Basis;
import io.usher.model.Branch;
import io.usher.model.Limits;
import io.usher.model.SystemDefinition;
import io.usher.value.stream.Cut;
import java.util.List;

/**
 * Each branch takes an interval of sizes.
 *
 * @param swaps groups of servers among the branches that may swap their intervals
 */
record SizeSplit(List<Cut> cuts, List<Route> branches, List<List<Integer>> swaps) implements Split {
    @Override
    public void spread(Traffic traffic, Layout layout) {
        for (int i = 0; i < branches.size(); i++) {
            branches.get(i).spread(traffic.interval(cuts, i), layout);
        }
        swaps.forEach(layout::allowSwaps);
    }

    /** The job's own interval, then the others by their distance from it. */
    @Override
    public void offer(Line line) {
        int home = 0;
        while (home < cuts.size() && !line.below(cuts.get(home))) {
            home++;
        }
        for (int distance = 0; distance < branches.size(); distance++) {
            if (home + distance < branches.size()) {
                branches.get(home + distance).offer(line);
            }
            if (distance > 0 && home - distance >= 0) {
                branches.get(home - distance).offer(line);
            }
        }
    }

    @Override
    public boolean needsSize() {
        return true;
    }

    @Override
    public Branch describe(SystemDefinition system) {
        // A threshold starts an interval, so one that has all the jobs of its size below it lies just past that size.
        List<Double> thresholds = cuts.stream()
                .map(cut -> Math.min(Limits.LARGEST, cut.share() == 1 ? Math.nextUp(cut.size()) : cut.size()))
                .toList();
        return new Basis.SizeIntervals(thresholds, !swaps.isEmpty(), describeBranches(system), null);
    }
}
