package io.usher.policy.basis;

import io.usher.model.policy.Basis;
import io.usher.model.policy.BasisBranch;
import io.usher.model.system.SystemDefinition;
import io.usher.model.validation.Limits;
import io.usher.value.stream.SizeBoundary;
import java.util.List;

/**
 * A node that gives each branch an interval of sizes, the smallest first: SITA (2012 paper, section 2.1).
 *
 * @param swaps groups of servers among the branches that may swap their intervals
 */
record SizeIntervalsNode(List<SizeBoundary> boundaries, List<RoutingTree> branches, List<List<Integer>> swaps)
        implements SplitNode {
    @Override
    public void allocate(TrafficShare traffic, TrafficAllocation allocation) {
        for (int i = 0; i < branches.size(); i++) {
            branches.get(i).allocate(traffic.interval(boundaries, i), allocation);
        }
        swaps.forEach(allocation::allowSwaps);
    }

    /** The job's own interval, then the others by their distance from it. */
    @Override
    public void rank(StaticRoutingScorer ranking) {
        int home = 0;
        while (home < boundaries.size() && !ranking.below(boundaries.get(home))) {
            home++;
        }
        for (int distance = 0; distance < branches.size(); distance++) {
            if (home + distance < branches.size()) {
                branches.get(home + distance).rank(ranking);
            }
            if (distance > 0 && home - distance >= 0) {
                branches.get(home - distance).rank(ranking);
            }
        }
    }

    @Override
    public boolean needsSize() {
        return true;
    }

    @Override
    public BasisBranch describe(SystemDefinition system) {
        // A threshold starts an interval, so one that has all the jobs of its size below it lies just past that size.
        List<Double> thresholds = boundaries.stream()
                .map(boundary -> Math.min(
                        Limits.LARGEST, boundary.share() == 1 ? Math.nextUp(boundary.size()) : boundary.size()))
                .toList();
        return new Basis.SizeIntervals(thresholds, !swaps.isEmpty(), describeBranches(system), null);
    }
}
