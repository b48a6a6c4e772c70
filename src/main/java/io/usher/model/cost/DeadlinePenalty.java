package io.usher.model.cost;

import static java.util.Objects.requireNonNullElse;

import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Require;
import org.jspecify.annotations.Nullable;

/** A penalty for each job whose delay exceeds a limit. */
@Schema(name = "Deadline", description = "With counts: a penalty for each job whose delay exceeds the limit.")
public record DeadlinePenalty(
        @Schema(description = "response or waiting.", defaultValue = "response")
        DelayMeasure measure,

        @Schema(requiredMode = Schema.RequiredMode.REQUIRED) Double limit,
        @Schema(defaultValue = "1") Double penalty) {

    public DeadlinePenalty(@Nullable DelayMeasure measure, @Nullable Double limit, @Nullable Double penalty) {
        if (measure == DelayMeasure.NONE) {
            throw new InvalidInputException("measure", "'none' cannot be late", "Use response or waiting");
        }
        this.measure = requireNonNullElse(measure, DelayMeasure.RESPONSE);
        this.limit = Require.nonNegative("limit", Require.present("limit", limit));
        this.penalty = Require.nonNegative("penalty", requireNonNullElse(penalty, 1.0));
    }
}
