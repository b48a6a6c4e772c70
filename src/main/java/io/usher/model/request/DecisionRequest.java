package io.usher.model.request;

import io.swagger.v3.oas.annotations.media.ArraySchema;
import io.swagger.v3.oas.annotations.media.Schema;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A job, and the queues as they stand. */
@Schema(description = "A job, and the queues as they stand.")
public record DecisionRequest(
        @Nullable JobRequest job,

        @ArraySchema(arraySchema = @Schema(description = "The state of each server, in any order.")) @Nullable
        List<QueueReport> servers) {}
