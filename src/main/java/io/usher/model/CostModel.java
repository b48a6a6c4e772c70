package io.usher.model;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonProperty;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.distribution.Deterministic;
import io.usher.model.distribution.HoldingCost;
import org.jspecify.annotations.Nullable;

/** What a job costs, besides its server's fees. */
@Schema(description = "What a job costs, besides its server's fees.")
public record CostModel(
        @Schema(description = "The delay that is charged.", defaultValue = "response")
        Delay delay,

        HoldingCost holdingCost) {
    static final CostModel DEFAULT = withDefaults(null, null);

    @JsonCreator
    static CostModel withDefaults(
            @JsonProperty("delay") @Nullable Delay delay,
            @JsonProperty("holdingCost") @Nullable HoldingCost holdingCost) {
        return new CostModel(
                requireNonNullElse(delay, Delay.RESPONSE), requireNonNullElse(holdingCost, new Deterministic(1)));
    }
}
