package io.usher.simulation;

import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.Words;
import io.usher.simulation.engine.Figures;
import io.usher.simulation.engine.Outcome;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** A policy against least-connections on the same jobs. */
@Schema(description = "Against least-connections on the same jobs, as fractions: -0.2 is 20% lower.")
public record Change(
        double meanCost,

        @Schema(description = "The half-width of a 95% confidence interval on meanCost's change.")
        double margin,

        double meanResponse,
        double p99Response) {

    /** Null if either run was stopped, or if the baseline costs nothing and the other does. */
    public static @Nullable Change of(Outcome outcome, Outcome baseline) {
        if (outcome.figures() == null || baseline.figures() == null) {
            return null;
        }
        ToDoubleFunction<ToDoubleFunction<Figures>> change =
                figure -> fraction(outcome.get(figure) - baseline.get(figure), baseline.get(figure));
        Change result = new Change(
                change.applyAsDouble(Figures::meanCost),
                fraction(outcome.marginAgainst(baseline, Figures::meanCost), baseline.get(Figures::meanCost)),
                change.applyAsDouble(Figures::meanResponse),
                change.applyAsDouble(Figures::p99Response));
        return Double.isFinite(result.meanCost + result.margin + result.meanResponse + result.p99Response)
                ? result
                : null;
    }

    private static double fraction(double part, double whole) {
        return part == 0 ? 0 : Words.rounded(part / Math.abs(whole));
    }
}
