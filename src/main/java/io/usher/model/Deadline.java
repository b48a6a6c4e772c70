package io.usher.model;

import static java.util.Objects.requireNonNullElse;

import io.swagger.v3.oas.annotations.media.Schema;
import org.jspecify.annotations.Nullable;

/** A penalty for each job whose delay exceeds a limit. */
@Schema(description = "With counts: a penalty for each job whose delay exceeds the limit.")
public record Deadline(
        @Schema(description = "response or waiting.", defaultValue = "response")
        Delay measure,

        @Schema(requiredMode = Schema.RequiredMode.REQUIRED) Double limit,
        @Schema(defaultValue = "1") Double penalty) {

    public Deadline(@Nullable Delay measure, @Nullable Double limit, @Nullable Double penalty) {
        if (measure == Delay.NONE) {
            throw new InvalidInputException("measure", "'none' cannot be late", "Use response or waiting");
        }
        this.measure = requireNonNullElse(measure, Delay.RESPONSE);
        this.limit = Require.nonNegative("limit", Require.present("limit", limit));
        this.penalty = Require.nonNegative("penalty", requireNonNullElse(penalty, 1.0));
    }
}
