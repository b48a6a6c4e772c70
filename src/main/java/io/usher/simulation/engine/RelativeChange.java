package io.usher.simulation.engine;

import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.text.SignificantDigits;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** A policy against least-connections on the same jobs. */
@Schema(name = "Change", description = "Against least-connections on the same jobs, as fractions: -0.2 is 20% lower.")
public record RelativeChange(
        double meanCost,

        @Schema(description = "The half-width of a 95% confidence interval on meanCost's change.")
        double margin,

        double meanResponse,
        double p99Response) {

    /** Null if either run was stopped, or if the baseline costs nothing and the other does. */
    public static @Nullable RelativeChange of(SimulationResult outcome, SimulationResult baseline) {
        if (outcome.figures() == null || baseline.figures() == null) {
            return null;
        }
        ToDoubleFunction<ToDoubleFunction<JobStatistics>> change =
                figure -> fraction(outcome.get(figure) - baseline.get(figure), baseline.get(figure));
        RelativeChange result = new RelativeChange(
                change.applyAsDouble(JobStatistics::meanCost),
                fraction(
                        outcome.marginAgainst(baseline, JobStatistics::meanCost),
                        baseline.get(JobStatistics::meanCost)),
                change.applyAsDouble(JobStatistics::meanResponse),
                change.applyAsDouble(JobStatistics::p99Response));
        return Double.isFinite(result.meanCost + result.margin + result.meanResponse + result.p99Response)
                ? result
                : null;
    }

    private static double fraction(double part, double whole) {
        return part == 0 ? 0 : SignificantDigits.round(part / Math.abs(whole));
    }
}
