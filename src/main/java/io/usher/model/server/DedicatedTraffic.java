package io.usher.model.server;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.distribution.Distribution;
import io.usher.model.validation.Require;
import org.jspecify.annotations.Nullable;

/** Poisson traffic that goes straight to one server. */
@Schema(name = "Dedicated", description = "Poisson traffic that bypasses the dispatcher.")
public record DedicatedTraffic(
        @JsonProperty(required = true) double rate,

        @Schema(description = "By default, the system's jobSize.") @Nullable
        Distribution jobSize) {
    public DedicatedTraffic {
        Require.nonNegative("rate", rate);
    }
}
