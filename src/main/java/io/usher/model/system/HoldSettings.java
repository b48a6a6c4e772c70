package io.usher.model.system;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonProperty;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import io.usher.model.validation.Require;
import org.jspecify.annotations.Nullable;

/**
 * How long, and how many, jobs may wait for a free worker. In a document, true stands for the defaults and false for no
 * holding.
 */
@Schema(name = "Hold", description = "A tracked job whose caller can wait gets its server when a worker is free.")
public record HoldSettings(
        @Schema(description = "The seconds after which a held job is placed at once.", defaultValue = "30")
        double max,

        @Schema(
                description = "The most jobs held. Any more are placed at once or, with patience, refused.",
                defaultValue = "2000")
        int maxJobs,

        @Schema(description = "The seconds for which clients wait. With it, a job may be refused. Without it, none is.")
        @Nullable
        Double patience) {
    public static final HoldSettings DEFAULT = new HoldSettings(30, 2000, null);

    /** What false is read as. A system keeps null in its place. */
    static final HoldSettings OFF = new HoldSettings(1, 1, null);

    public HoldSettings {
        Require.positive("max", max);
        Require.between("maxJobs", maxJobs, 1, Limits.JOBS_IN_FLIGHT);
        Require.optional("patience", patience, Require::positive);
    }

    public HoldSettings withPatience(@Nullable Double seconds) {
        return new HoldSettings(max, maxJobs, seconds);
    }

    @JsonCreator(mode = JsonCreator.Mode.PROPERTIES)
    static HoldSettings withDefaults(
            @JsonProperty("max") @Nullable Double max,
            @JsonProperty("maxJobs") @Nullable Integer maxJobs,
            @JsonProperty("patience") @Nullable Double patience) {
        return new HoldSettings(
                requireNonNullElse(max, DEFAULT.max), requireNonNullElse(maxJobs, DEFAULT.maxJobs), patience);
    }

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    static HoldSettings switched(boolean on) {
        return on ? DEFAULT : OFF;
    }

    /** YAML also has True and TRUE, which arrive as text. */
    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    static HoldSettings spelled(String word) {
        if (!word.equalsIgnoreCase("true") && !word.equalsIgnoreCase("false")) {
            throw new InvalidInputException(
                    "", MessageText.quote(word) + " does not fit here", "Give true, false or an object");
        }
        return switched(Boolean.parseBoolean(word));
    }
}
