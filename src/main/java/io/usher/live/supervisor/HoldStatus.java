package io.usher.live.supervisor;

import io.swagger.v3.oas.annotations.media.Schema;
import org.jspecify.annotations.Nullable;

/** Whether jobs are held, and to what effect. */
@Schema(description = "Whether jobs are held, and to what effect.")
public record HoldStatus(
        @Schema(description = "Whether a job that can wait is held when no worker is free.")
        boolean active,

        String reason,

        @Schema(description = "The mean seconds for which recent jobs were held, with those that went at once as 0.")
        double meanWait,

        @Schema(description = "The seconds for which the oldest job that is held has waited.")
        double longestWait,

        @Schema(description = "For how many mean service times a job of the mean size yields to the shortest ones.")
        double orderFactor,

        @Schema(
                description =
                        "The fraction of least-connections' cost that holding saved in the latest replay. It is left out while the state has a doubt.")
        @Nullable
        Double gain,

        @Schema(description = "The change in the 99th percentile of the response time in that replay.") @Nullable
        Double p99Change) {}
