package io.usher.live;

import io.swagger.v3.oas.annotations.media.Schema;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A tracked system as it stands. */
@Schema(description = "The queues that Usher keeps, and what it has learned.")
public record LiveState(
        List<Queue> servers,

        @Schema(description = "The policy or rule that decides now.")
        String policy,

        @Schema(description = "Why a fallback rule decides, while one does.") @Nullable
        String degraded,

        Estimates estimates,
        @Schema(description = "Jobs whose lease ran out.") long expired) {

    @Schema(name = "LiveQueue")
    public record Queue(
            String id,
            @Schema(description = "Jobs in flight.") int count,

            @Schema(description = "The expected seconds until a worker is free.")
            double backlog,

            @Schema(description = "As declared or, with learn, as estimated.")
            double speed,

            boolean available,
            Condition condition,
            @Schema(description = "Jobs that it has done.") long completed,
            long failed) {}

    @Schema(description = "Measured on the tracked jobs. A figure is left out until there is one.")
    public record Estimates(
            @Schema(description = "Jobs per second.") @Nullable
            Double arrivalRate,

            @Schema(description = "Seconds on a server of speed 1.") @Nullable
            Double meanSize,

            @Schema(description = "Of the servers that are up.") @Nullable
            Double load,

            @Schema(description = "Completions that were learned from.")
            long samples,

            List<ClassEstimate> classes) {}

    public record ClassEstimate(String name, long samples, double meanSize) {}
}
