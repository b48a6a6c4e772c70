package io.usher.model.cost;

import static java.util.Objects.requireNonNullElse;

import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.distribution.Correlation;
import io.usher.model.distribution.Deterministic;
import io.usher.model.distribution.HoldingCost;
import io.usher.model.validation.Require;
import org.jspecify.annotations.Nullable;

/** What a job costs, besides its server's fees. The parts add up. */
@Schema(description = "What a job costs, besides its server's fees. The parts add up.")
public record CostModel(
        @Schema(description = "The delay that is charged.", defaultValue = "response")
        DelayMeasure delay,

        HoldingCost holdingCost,

        @Schema(
                description =
                        "In a simulation: whether each server draws its own holding cost for a job. By default not.")
        @Nullable
        Correlation holdingCostPerServer,

        @Nullable DeadlinePenalty deadline,
        @Nullable CrowdingPenalty crowding,

        @Schema(description = "With booked arrivals: paid per job moved from its server. By default 0.") @Nullable
        Double transferPenalty,

        @Schema(description = "With booked arrivals: paid per job turned away. Without it, none is.") @Nullable
        Double rejectionPenalty) {

    public static final CostModel DEFAULT = new CostModel(null, null, null, null, null, null, null);

    public CostModel(
            @Nullable DelayMeasure delay,
            @Nullable HoldingCost holdingCost,
            @Nullable Correlation holdingCostPerServer,
            @Nullable DeadlinePenalty deadline,
            @Nullable CrowdingPenalty crowding,
            @Nullable Double transferPenalty,
            @Nullable Double rejectionPenalty) {
        this.delay = requireNonNullElse(delay, DelayMeasure.RESPONSE);
        this.holdingCost = requireNonNullElse(holdingCost, new Deterministic(1));
        this.holdingCostPerServer = holdingCostPerServer;
        this.deadline = deadline;
        this.crowding = crowding;
        this.transferPenalty = Require.optional("transferPenalty", transferPenalty, Require::nonNegative);
        this.rejectionPenalty = Require.optional("rejectionPenalty", rejectionPenalty, Require::nonNegative);
    }
}
