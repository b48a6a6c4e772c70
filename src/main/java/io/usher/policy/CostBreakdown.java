package io.usher.policy;

import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.value.DelayCostAccumulator;

/** The parts of an action's cost. */
@Schema(name = "Breakdown", description = "The parts of an action's cost. They sum to it.")
public record CostBreakdown(
        @Schema(description = "This job's fee.") double fee,

        @Schema(description = "Its own expected delay cost and penalties.")
        double own,

        @Schema(description = "The added cost to the jobs present.")
        double present,

        @Schema(description = "The added cost to the jobs still to come.")
        double future) {

    public static CostBreakdown of(double fee, DelayCostAccumulator delay) {
        // Swapping the roles of identical servers leaves a rounding error where the exact figure is 0.
        double noise = 1e-13 * Math.abs(delay.total());
        return new CostBreakdown(
                fee,
                delay.own,
                Math.abs(delay.present) <= noise ? 0 : delay.present,
                Math.abs(delay.future) <= noise ? 0 : delay.future);
    }
}
