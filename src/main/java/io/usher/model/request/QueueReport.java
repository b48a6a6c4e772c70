package io.usher.model.request;

import static java.util.Objects.requireNonNullElse;

import io.swagger.v3.oas.annotations.media.ArraySchema;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import io.usher.model.validation.Require;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One server's queue, as a caller reports it. */
@Schema(description = "One server's queue. Give what the policy needs; jobs implies count and backlog.")
public record QueueReport(
        @Schema(requiredMode = Schema.RequiredMode.REQUIRED) String id,

        @Schema(description = "Jobs present, in service or waiting.") @Nullable
        Integer count,

        @Schema(description = "The time until the server would be empty.") @Nullable
        Double backlog,

        @ArraySchema(arraySchema = @Schema(description = "The jobs present, oldest first.")) @Nullable
        List<JobReport> jobs,

        @Schema(description = "False takes the server out of the choice.", defaultValue = "true")
        Boolean available,

        @Schema(description = "How old this reading is.", defaultValue = "0")
        Double age,

        @Schema(description = "True if there is no reading of this server.", defaultValue = "false")
        Boolean unknown) {

    public QueueReport(
            @Nullable String id,
            @Nullable Integer count,
            @Nullable Double backlog,
            @Nullable List<JobReport> jobs,
            @Nullable Boolean available,
            @Nullable Double age,
            @Nullable Boolean unknown) {
        this.id = Require.present("id", id);
        this.count = count == null ? null : Require.between("count", count, 0, Limits.COUNT);
        this.backlog = Require.optional("backlog", backlog, Require::nonNegative);
        this.jobs = jobs == null || jobs.isEmpty() ? jobs : Require.entries("jobs", jobs, Limits.JOBS_PER_QUEUE);
        this.available = requireNonNullElse(available, true);
        this.age = Require.nonNegative("age", requireNonNullElse(age, 0.0));
        this.unknown = requireNonNullElse(unknown, false);
        if (this.unknown && (count != null || backlog != null || jobs != null)) {
            throw new InvalidInputException(
                    "unknown", "is true, but a reading is given", "Leave one out, or give the reading's age");
        }
    }
}
