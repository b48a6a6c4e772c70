package io.usher.simulation.engine;

import java.util.List;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.TDistribution;
import org.jspecify.annotations.Nullable;

/**
 * The end of a run.
 *
 * @param figures null if the run was stopped
 * @param batches the figures of each stretch of jobs
 * @param shares of the jobs, by server
 * @param instability the sign that the queues grow without end, if there is one
 */
public record SimulationResult(
        @Nullable JobStatistics figures,
        List<JobStatistics> batches,
        List<Double> shares,
        @Nullable String instability) {

    public static SimulationResult stopped(String why) {
        return new SimulationResult(null, List.of(), List.of(), why);
    }

    /** Runs of equal length as one. Its percentiles are the means of theirs. */
    public static SimulationResult pooled(List<SimulationResult> runs) {
        return runs.stream()
                .filter(run -> run.figures == null)
                .findFirst()
                .orElseGet(() -> new SimulationResult(
                        JobStatistics.each(figure -> runs.stream()
                                .mapToDouble(run -> run.get(figure))
                                .average()
                                .orElseThrow()),
                        runs.stream().flatMap(run -> run.batches.stream()).toList(),
                        List.of(),
                        runs.stream()
                                .map(SimulationResult::instability)
                                .filter(Objects::nonNull)
                                .findFirst()
                                .orElse(null)));
    }

    /** Infinite if the run was stopped. */
    public double get(ToDoubleFunction<JobStatistics> figure) {
        return figures == null ? Double.POSITIVE_INFINITY : figure.applyAsDouble(figures);
    }

    /** The half-widths of 95% confidence intervals, by batch means. Null with too few batches. */
    public @Nullable JobStatistics margins() {
        return batches.size() < 2
                ? null
                : JobStatistics.each(figure -> margin(batch -> figure.applyAsDouble(batches.get(batch)) - get(figure)));
    }

    /** That of the ratio to another run on the same jobs, times the other's figure. Shared luck cancels in it. */
    public double marginAgainst(SimulationResult other, ToDoubleFunction<JobStatistics> figure) {
        double ratio = other.get(figure) == 0 ? 1 : get(figure) / other.get(figure);
        return margin(batch ->
                figure.applyAsDouble(batches.get(batch)) - ratio * figure.applyAsDouble(other.batches.get(batch)));
    }

    private double margin(IntToDoubleFunction deviation) {
        int count = batches.size();
        double squares = IntStream.range(0, count)
                .mapToDouble(deviation)
                .map(each -> each * each)
                .sum();
        return count < 2
                ? 0
                : TDistribution.of(count - 1.0).inverseCumulativeProbability(0.975)
                        * Math.sqrt(squares / (count - 1) / count);
    }
}
