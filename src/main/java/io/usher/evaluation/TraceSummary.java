package io.usher.evaluation;

import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.trace.TraceReading;
import org.jspecify.annotations.Nullable;

/** What was read from a trace. */
@Schema(description = "What was read from a trace.")
public record TraceSummary(
        TraceReading reading,
        int jobs,

        @Schema(description = "The seconds from the first arrival to the last, as logged.")
        double span,

        @Schema(description = "The mean size. If the farm was worked out from the log, it leaves out the waits.")
        double meanSize,

        @Schema(description = "The load in the busiest stretch of the replay.")
        double peakLoad,

        @Schema(description = "The mean response time in the log, if the farm was worked out from it.") @Nullable
        Double loggedMean) {}
