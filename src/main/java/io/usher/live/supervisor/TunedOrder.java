package io.usher.live.supervisor;

import io.usher.model.server.Server;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.ReleaseOrder;
import io.usher.simulation.engine.JobStatistics;
import io.usher.simulation.engine.ResponseObserver;
import io.usher.simulation.engine.SimulationResult;
import io.usher.simulation.workload.RecordedJob;
import io.usher.value.table.Progress;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.Function;

/**
 * The order that did best in a replay.
 * @param cost its mean cost, over that of least-connections
 * @param p99 the 99th percentile of its response times, over that of least-connections
 * @param waiting the share of their time for which the jobs waited under least-connections
 */
public record TunedOrder(ReleaseOrder order, double cost, double p99, double waiting) {
    /** The factors that are tried beside the usual 8, which suits Poisson traffic. Bursty traces want more. */
    private static final List<Double> FACTORS = List.of(32.0, 128.0, 512.0);

    /** In mean sizes. Each is tried as the least size of a job that must leave the last worker to shorter ones. */
    private static final List<Double> LONG_SIZES = List.of(2.0, 8.0);

    /**
     * A tenth off the 99th percentile is worth this much of a tenth off the mean, so that the last bit of gain is not
     * bought with the tail.
     */
    private static final double TAIL_WEIGHT = 0.1;

    /**
     * No job yields for longer than this part of the longest response under least-connections, which leaves the rest
     * for its own wait and service. The order is tuned on the past, and this keeps it from starving jobs in a surge.
     */
    private static final double LONGEST_BOOST = 0.8;

    /**
     * Another order must be this much better than the usual one. After a calm spell all do alike, and the usual one is
     * then ready for a rush.
     */
    private static final double WORTH_MORE = 0.01;

    /**
     * @param observer hears of each job's response under least-connections
     * @see DelayReplay#held
     */
    public static TunedOrder search(
            DelayReplay replay, double longestWait, double handover, ResponseObserver observer, Progress progress) {
        DoubleSummaryStatistics responses = new DoubleSummaryStatistics();
        SimulationResult baseline = replay.leastConnections((job, response) -> {
            responses.accept(response);
            observer.ended(job, response);
        });
        double longest = LONGEST_BOOST * responses.getMax();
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
                factor -> tried.apply(new ReleaseOrder(factor, pivot, seconds, Double.POSITIVE_INFINITY, longest));
        TunedOrder best = plain.apply(ReleaseOrder.UNTUNED.factor());
        for (double factor : FACTORS) {
            best = best.orBetter(plain.apply(factor));
        }
        ReleaseOrder bestPlain = best.order;
        for (double multiple : LONG_SIZES) {
            best = best.orBetter(tried.apply(bestPlain.withLongSize(multiple * meanSize)));
        }
        return best;
    }

    private TunedOrder orBetter(TunedOrder other) {
        return other.score() < score() * (1 - WORTH_MORE) ? other : this;
    }

    public static TunedOrder of(ReleaseOrder order, SimulationResult held, SimulationResult baseline) {
        double cost = baseline.get(JobStatistics::meanCost);
        return new TunedOrder(
                order,
                cost > 0 ? held.get(JobStatistics::meanCost) / cost : 1,
                held.get(JobStatistics::p99Response) / baseline.get(JobStatistics::p99Response),
                baseline.get(JobStatistics::meanWaiting) / baseline.get(JobStatistics::meanResponse));
    }

    private double score() {
        return cost + TAIL_WEIGHT * p99;
    }
}
