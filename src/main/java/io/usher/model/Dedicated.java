package io.usher.model;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.distribution.Distribution;
import org.jspecify.annotations.Nullable;

/** Poisson traffic that goes straight to one server. */
@Schema(description = "Poisson traffic that bypasses the dispatcher.")
public record Dedicated(
        @JsonProperty(required = true) double rate,

        @Schema(description = "By default, the system's jobSize.") @Nullable
        Distribution jobSize) {
    public Dedicated {
        Require.nonNegative("rate", rate);
    }
}
