package io.usher.live.hold;

import io.usher.live.job.ReleaseOrder;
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
     * The sizes, in mean sizes, that are tried as the least of a job that must leave the last worker to shorter ones.
     */
    private static final List<Double> LONG_SIZES = List.of(2.0, 8.0);

    /**
     * A tenth off the 99th percentile is worth this much of a tenth off the mean, so that the last bit of gain is not
     * bought with the tail.
     */
    private static final double TAIL_WEIGHT = 0.1;

    /** Past least-connections' own 99th percentile, the tail outweighs any gain in the mean. */
    private static final double EXCESS_TAIL_WEIGHT = 2;

    /**
     * Another order must be this much better than the usual one. After a calm spell all do alike, and the usual one is
     * then ready for a rush.
     */
    private static final double WORTH_MORE = 0.01;

    /** The 99th percentile of n jobs varies by about this over the square root of n. */
    private static final double P99_CHANCE = 2;

    /** @param longestWait the seconds after which a job is placed, whatever its turn */
    public static TunedOrder search(HoldReplay replay, int jobs, double longestWait, Progress progress) {
        HoldReplay.Figures baseline = replay.leastConnections();
        TunedOrder inOrderOfArrival = of(replay.order(0, 1), replay, jobs, baseline, longestWait);
        // A tail that even the order of arrival has is no order's fault, and neither is the chance in a percentile.
        double p99Cap = Math.max(1, inOrderOfArrival.p99) + P99_CHANCE / Math.sqrt(jobs);
        TunedOrder best = of(replay.order(ReleaseOrder.UNTUNED.factor(), 1), replay, jobs, baseline, longestWait);
        best = best.orBetter(inOrderOfArrival, p99Cap);
        for (int factor = 1; factor <= LARGEST_FACTOR; factor *= 2) {
            for (double power : POWERS) {
                progress.checkpoint();
                best = best.orBetter(of(replay.order(factor, power), replay, jobs, baseline, longestWait), p99Cap);
            }
        }
        ReleaseOrder plain = best.order;
        for (double multiple : LONG_SIZES) {
            best = best.orBetter(
                    of(plain.withLongSize(multiple * replay.meanEstimate()), replay, jobs, baseline, longestWait),
                    p99Cap);
        }
        return best;
    }

    private TunedOrder orBetter(TunedOrder other, double p99Cap) {
        return other.score(p99Cap) < score(p99Cap) * (1 - WORTH_MORE) ? other : this;
    }

    private static TunedOrder of(
            ReleaseOrder order, HoldReplay replay, int jobs, HoldReplay.Figures baseline, double longestWait) {
        HoldReplay.Figures held = replay.held(order, longestWait);
        return new TunedOrder(
                order, jobs, baseline.cost() > 0 ? held.cost() / baseline.cost() : 1, held.p99() / baseline.p99());
    }

    private double score(double p99Cap) {
        return cost + TAIL_WEIGHT * p99 + EXCESS_TAIL_WEIGHT * Math.max(0, p99 - p99Cap);
    }
}
