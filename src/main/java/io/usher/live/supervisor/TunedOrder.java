package io.usher.live.supervisor;

import io.usher.model.server.Server;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.ReleaseOrder;
import io.usher.simulation.engine.JobStatistics;
import io.usher.simulation.engine.SimulationResult;
import io.usher.simulation.workload.RecordedJob;
import io.usher.value.table.Progress;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.Function;

/**
 * The order that did best in a replay.
 * @param cost its mean cost, over that of least-connections
 * @param p99 the 99th percentile of its response times, over that of least-connections
 */
public record TunedOrder(ReleaseOrder order, double cost, double p99) {
    /**
     * The factors that are tried, each twice the last. Poisson traffic wants about 8, and bursty traces up to hundreds.
     */
    private static final int LARGEST_FACTOR = 512;

    /** In mean sizes. Each is tried as the least size of a job that must leave the last worker to shorter ones. */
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

    /** @see DelayReplay#held */
    public static TunedOrder search(DelayReplay replay, double longestWait, double handover, Progress progress) {
        SimulationResult baseline = replay.leastConnections();
        SystemDefinition farm = replay.setup.system();
        double meanSize = replay.jobs.stream()
                .mapToDouble(RecordedJob::estimate)
                .average()
                .orElseThrow();
        double seconds =
                meanSize * farm.servers().stream().mapToInt(Server::workers).sum() / farm.capacity();
        double pivot = replay.jobs.stream()
                .filter(job -> job.holdingCost() > 0)
                .mapToDouble(job -> job.estimate() / job.holdingCost())
                .average()
                .orElse(1);
        Function<ReleaseOrder, TunedOrder> tried =
                order -> of(order, replay.held(order, longestWait, handover, progress), baseline);
        DoubleFunction<TunedOrder> plain =
                factor -> tried.apply(new ReleaseOrder(factor, 1, pivot, seconds, Double.POSITIVE_INFINITY));
        TunedOrder inOrderOfArrival = plain.apply(0);
        // A tail that even the order of arrival has is no order's fault, and neither is the chance in a percentile.
        double p99Cap = Math.max(1, inOrderOfArrival.p99) + P99_CHANCE / Math.sqrt(replay.jobs.size());
        TunedOrder best = plain.apply(ReleaseOrder.UNTUNED.factor()).orBetter(inOrderOfArrival, p99Cap);
        for (double factor = 1; factor <= LARGEST_FACTOR; factor *= 2) {
            best = best.orBetter(plain.apply(factor), p99Cap);
        }
        ReleaseOrder bestPlain = best.order;
        for (double multiple : LONG_SIZES) {
            best = best.orBetter(tried.apply(bestPlain.withLongSize(multiple * meanSize)), p99Cap);
        }
        return best;
    }

    private TunedOrder orBetter(TunedOrder other, double p99Cap) {
        return other.score(p99Cap) < score(p99Cap) * (1 - WORTH_MORE) ? other : this;
    }

    public static TunedOrder of(ReleaseOrder order, SimulationResult held, SimulationResult baseline) {
        double cost = baseline.get(JobStatistics::meanCost);
        return new TunedOrder(
                order,
                cost > 0 ? held.get(JobStatistics::meanCost) / cost : 1,
                held.get(JobStatistics::p99Response) / baseline.get(JobStatistics::p99Response));
    }

    private double score(double p99Cap) {
        return cost + TAIL_WEIGHT * p99 + EXCESS_TAIL_WEIGHT * Math.max(0, p99 - p99Cap);
    }
}
