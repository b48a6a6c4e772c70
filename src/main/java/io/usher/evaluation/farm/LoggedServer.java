package io.usher.evaluation.farm;

import io.swagger.v3.oas.annotations.media.Schema;
import org.jspecify.annotations.Nullable;

/** A server, as its log shows it. */
@Schema(description = "A server, as it was worked out from a log.")
public record LoggedServer(
        @Schema(description = "The server as it is logged.") String id,
        int workers,

        @Schema(description = "The cores that its jobs seem to share, where they do.") @Nullable
        Double cores,

        @Schema(description = "Relative to the median server's.")
        double speed,

        @Schema(
                description =
                        "Whether jobs were seen to wait for its workers. If not, workers is the most jobs that it had at once.")
        boolean workersConfirmed,

        int jobs) {}
