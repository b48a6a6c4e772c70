package io.usher.model.request;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.text.SignificantDigits;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Require;
import org.jspecify.annotations.Nullable;

/** A job at a server, as a caller reports it. */
@Schema(description = "A job at a server. Times are on that server.")
public record JobReport(
        @Schema(description = "Service time still to do.") @JsonProperty(required = true)
        double remaining,

        @Schema(description = "Service time in all. By default, remaining.") @Nullable
        Double serviceTime,

        @Schema(description = "By default the mean, or 1/size for slowdown.") @Nullable
        Double holdingCost,

        @Schema(description = "Its class, which gives the defaults.") @JsonProperty("class") @Nullable
        String jobClass,

        @Schema(description = "By default that of its class, or 0.") @Nullable
        Double priority,

        @Schema(description = "Where service is not preempted. By default the job that has begun, or else the oldest.")
        @Nullable
        Boolean inService) {

    public JobReport {
        Require.nonNegative("remaining", remaining);
        Require.optional("serviceTime", serviceTime, Require::nonNegative);
        Require.optional("holdingCost", holdingCost, Require::nonNegative);
        Require.optional("priority", priority, Require::finite);
        if (serviceTime != null && remaining > serviceTime * (1 + QueueReportReader.ROUNDING)) {
            throw new InvalidInputException(
                    "remaining",
                    SignificantDigits.format(remaining) + " exceeds the serviceTime of "
                            + SignificantDigits.format(serviceTime),
                    "Give both as times on this server");
        }
    }
}
