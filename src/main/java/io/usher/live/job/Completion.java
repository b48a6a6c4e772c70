package io.usher.live.job;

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
        Boolean retried,

        @Schema(description = "The reply's HTTP status, if it had one. It stands for the outcome if that is left out.")
        @Nullable
        Integer status,

        @Schema(
                description =
                        "Whether the caller had no answer from Usher in time, and chose the server itself. It is left out if that is not known.")
        @Nullable
        Boolean bypassed) {
    public static final int SWITCHING_PROTOCOLS = 101;

    private static final int TOO_MANY_REQUESTS = 429;

    /** nginx logs this for a client that left before the reply. */
    private static final int CLIENT_CLOSED = 499;

    public enum Result {
        OK,
        /** The server's fault. */
        FAILED,
        /** The client gave up. */
        ABORTED,
        /** The server turned the job away, as with the status 429. */
        REFUSED;

        /** A status of 0 or less stands for no reply at all. */
        public static Result of(int status) {
            if (status == CLIENT_CLOSED || status <= 0) {
                return ABORTED;
            }
            return status == TOO_MANY_REQUESTS ? REFUSED : status >= 500 ? FAILED : OK;
        }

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
            @Nullable Boolean retried,
            @Nullable Integer status,
            @Nullable Boolean bypassed) {
        this.status = status;
        this.bypassed = bypassed;
        this.retried = requireNonNullElse(retried, true);
        this.id = Require.name("id", Require.present("id", id));
        this.server = server;
        this.outcome = requireNonNullElse(outcome, status == null ? Result.OK : Result.of(status));
        this.duration = Require.optional("duration", duration, Require::nonNegative);
    }

    public static Completion aborted(String id) {
        return new Completion(id, null, Result.ABORTED, null, null, null, null);
    }

    /** Whether the connection became a WebSocket or the like, whose time open is no work. */
    public boolean upgraded() {
        return status != null && status == SWITCHING_PROTOCOLS;
    }

    /** Whether the server found fault with the request, which says nothing of the server or of the job's size. */
    public boolean clientError() {
        return outcome == Result.OK && status != null && status >= 400;
    }

    public Completion withServer(String other) {
        return new Completion(id, other, outcome, duration, retried, status, bypassed);
    }
}
