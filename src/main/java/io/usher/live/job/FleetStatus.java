package io.usher.live.job;

import io.swagger.v3.oas.annotations.media.Schema;

/** Whether an instance shares its tracked state with others. */
@Schema(description = "Whether this instance shares its tracked state with others. It is left out without usher.redis.")
public record FleetStatus(
        @Schema(description = "False while Redis is down or slow, and this instance goes on alone.")
        boolean sharing,

        @Schema(description = "The instances that it hears from, itself included.")
        int instances,

        String reason) {}
