package io.usher.model.request;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.swagger.v3.oas.annotations.media.ArraySchema;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.text.MessageText;
import io.usher.model.validation.Require;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** The job to place, as a caller describes it. */
@Schema(description = "The job to place. A policy that ignores sizes needs none of it.")
public record JobRequest(
        @Schema(description = "Work: the time on a server of speed 1. By default, the mean of the job's class.")
        @Nullable
        Double size,

        @Schema(description = "By server id: the job's time on that server.") @Nullable
        Map<String, Double> serviceTimes,

        @Schema(description = "Cost per unit of its delay. By default the mean, or 1/size for slowdown.") @Nullable
        Double holdingCost,

        @Schema(description = "By server id: its holding cost on that server, in place of holdingCost.") @Nullable
        Map<String, Double> holdingCosts,

        @Schema(description = "By server id: its fee on that server, in place of the server's fee.") @Nullable
        Map<String, Double> fees,

        @Schema(description = "The name of one of the system's classes.") @JsonProperty("class") @Nullable
        String jobClass,

        @Schema(description = "Lower goes first at a priority server. By default that of its class, or 0.") @Nullable
        Double priority,

        @Schema(description = "With counts: its own limit, in place of cost.deadline.limit.") @Nullable
        Double deadline,

        @ArraySchema(arraySchema = @Schema(description = "Ids of the servers that may take it. By default, all."))
        @Nullable
        List<String> eligible) {

    public static final JobRequest UNSPECIFIED = new JobRequest(null, null, null, null, null, null, null, null, null);

    public JobRequest {
        Require.optional("size", size, Require::nonNegative);
        Require.optional("holdingCost", holdingCost, Require::nonNegative);
        Require.optional("priority", priority, Require::finite);
        Require.optional("deadline", deadline, Require::nonNegative);
        checkByServer("serviceTimes", serviceTimes, Require::nonNegative);
        checkByServer("holdingCosts", holdingCosts, Require::nonNegative);
        checkByServer("fees", fees, Require::finite);
    }

    private static void checkByServer(
            String field, @Nullable Map<String, Double> values, BiConsumer<String, Double> check) {
        if (values != null) {
            values.forEach((id, value) -> check.accept(field + "." + MessageText.printable(id), value));
        }
    }

    /** The same job, which any server may take. */
    public JobRequest anywhere() {
        return new JobRequest(size, serviceTimes, holdingCost, holdingCosts, fees, jobClass, priority, deadline, null);
    }
}
