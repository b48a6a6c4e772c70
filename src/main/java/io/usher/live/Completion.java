package io.usher.live;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonValue;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.text.KebabCase;
import io.usher.model.validation.Require;
import org.jspecify.annotations.Nullable;

/** The end of a tracked job. */
@Schema(description = "The end of a tracked job.")
public record Completion(
        @Schema(requiredMode = Schema.RequiredMode.REQUIRED) String id,

        @Schema(description = "The id or address of the server that did the work. By default, the one chosen.")
        @Nullable
        String server,

        @Schema(defaultValue = "ok") Result outcome,

        @Schema(description = "Seconds from its dispatch to its end, queueing included. By default, until now.")
        @Nullable
        Double duration,

        @Schema(
                description = "If another server did the work: whether the chosen one was tried first, and failed.",
                defaultValue = "true")
        Boolean retried) {
    public enum Result {
        OK,
        /** The server's fault. */
        FAILED,
        /** The client gave up. */
        ABORTED;

        @JsonValue
        @Override
        public String toString() {
            return KebabCase.of(this);
        }
    }

    public Completion(
            @Nullable String id,
            @Nullable String server,
            @Nullable Result outcome,
            @Nullable Double duration,
            @Nullable Boolean retried) {
        this.retried = requireNonNullElse(retried, true);
        this.id = Require.name("id", Require.present("id", id));
        this.server = server;
        this.outcome = requireNonNullElse(outcome, Result.OK);
        this.duration = Require.optional("duration", duration, Require::nonNegative);
    }
}
