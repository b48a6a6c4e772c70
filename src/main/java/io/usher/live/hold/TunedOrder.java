package io.usher.live.hold;

import io.usher.value.table.Progress;
import java.util.List;

/**
 * The order that did best in a replay.
 * @param cost its mean cost, over that of least-connections
 * @param p99 the 99th percentile of its response times, over that of least-connections
 */
public record TunedOrder(ReleaseOrder order, int jobs, double cost, double p99) {
    /**
     * The factors that are tried, each twice the last. Poisson traffic wants about 8, and bursty traces up to hundreds.
     */
    private static final int LARGEST_FACTOR = 512;

    private static final List<Double> POWERS = List.of(1.0, 0.5);

    /**
     * A tenth off the 99th percentile is worth this much of a tenth off the mean, so that the last bit of gain is not
     * bought with the tail.
     */
    private static final double TAIL_WEIGHT = 0.1;

    /** Past least-connections' own 99th percentile, the tail outweighs any gain in the mean. */
    private static final double EXCESS_TAIL_WEIGHT = 2;

    /**
     * A stronger order must be this much better than a milder one, so that estimates which do not predict are not acted
     * on.
     */
    private static final double WORTH_MORE = 0.005;

    /** @param longestWait the seconds after which a job is placed, whatever its turn */
    public static TunedOrder search(HoldReplay replay, int jobs, double longestWait, Progress progress) {
        HoldReplay.Figures baseline = replay.leastConnections();
        TunedOrder best = of(replay.order(0, 1), replay, jobs, baseline, longestWait);
        for (int factor = 1; factor <= LARGEST_FACTOR; factor *= 2) {
            for (double power : POWERS) {
                progress.checkpoint();
                TunedOrder other = of(replay.order(factor, power), replay, jobs, baseline, longestWait);
                best = other.score() < best.score() * (1 - WORTH_MORE) ? other : best;
            }
        }
        return best;
    }

    private static TunedOrder of(
            ReleaseOrder order, HoldReplay replay, int jobs, HoldReplay.Figures baseline, double longestWait) {
        HoldReplay.Figures held = replay.held(order, longestWait);
        return new TunedOrder(
                order, jobs, baseline.cost() > 0 ? held.cost() / baseline.cost() : 1, held.p99() / baseline.p99());
    }

    private double score() {
        return cost + TAIL_WEIGHT * p99 + EXCESS_TAIL_WEIGHT * Math.max(0, p99 - 1);
    }
}
