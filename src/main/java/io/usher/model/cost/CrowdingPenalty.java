package io.usher.model.cost;

import static java.util.Objects.requireNonNullElse;

import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.validation.Limits;
import io.usher.model.validation.Require;
import org.jspecify.annotations.Nullable;

/** A penalty for each job that finds a long queue. */
@Schema(name = "Crowding", description = "With counts: a penalty for each job that finds more than `above` jobs.")
public record CrowdingPenalty(
        @Schema(requiredMode = Schema.RequiredMode.REQUIRED) Integer above,
        @Schema(defaultValue = "1") Double penalty) {

    public CrowdingPenalty(@Nullable Integer above, @Nullable Double penalty) {
        this.above = Require.between("above", Require.present("above", above).intValue(), 0, Limits.JOBS_PER_QUEUE);
        this.penalty = Require.nonNegative("penalty", requireNonNullElse(penalty, 1.0));
    }
}
