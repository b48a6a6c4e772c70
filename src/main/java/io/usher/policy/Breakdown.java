package io.usher.policy;

import io.swagger.v3.oas.annotations.media.Schema;

/** The parts of an action's cost. */
@Schema(description = "The parts of an action's cost. They sum to it.")
public record Breakdown(
        @Schema(description = "This job's fee.") double fee,

        @Schema(description = "Its own expected delay cost and penalties.")
        double own,

        @Schema(description = "The added cost to the jobs present.")
        double present,

        @Schema(description = "The added cost to the jobs still to come.")
        double future) {}
