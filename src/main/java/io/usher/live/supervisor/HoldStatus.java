package io.usher.live.supervisor;

import io.swagger.v3.oas.annotations.media.Schema;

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

        @Schema(description = "For how many times its size a job yields to the shortest ones, at most.")
        double orderFactor) {}
