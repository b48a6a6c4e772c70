package io.usher.catalog;

import com.fasterxml.jackson.annotation.JsonValue;
import io.swagger.v3.oas.annotations.media.ArraySchema;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.server.Server;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.KebabCase;
import io.usher.policy.Analysis;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A system as it stands. */
@Schema(name = "SystemStatus", description = "A system as it stands. The list leaves out definition and analysis.")
public record SystemView(
        String name,

        @Schema(description = "Only systems from the API can be changed through it.")
        SystemSource source,

        @Schema(description = "The revision shown: the one that decides or, if none does yet, the latest.")
        long revision,

        @Schema(description = "The latest revision accepted. The ETag repeats it, for If-Match.")
        long latestRevision,

        @Schema(description = "Of the latest revision. An earlier one may be deciding meanwhile.")
        Status status,

        @Schema(description = "Whether a revision is answering decisions.")
        boolean serving,

        @Schema(description = "From 0 to 1, while computing.") @Nullable
        Double progress,

        @Schema(description = "Why the latest revision or file cannot be used.") @Nullable
        String error,

        @Schema(description = "The policy that decides.") @Nullable
        String policy,

        @Nullable SystemDefinition definition,

        @ArraySchema(
                arraySchema =
                        @Schema(
                                description =
                                        "With discover: the servers as they now stand. It is empty until there is an answer."))
        @Nullable
        List<Server> discovered,

        @Nullable Analysis analysis) {

    public enum Status {
        READY,
        COMPUTING,
        FAILED;

        @JsonValue
        @Override
        public String toString() {
            return KebabCase.of(this);
        }
    }

    SystemView summary() {
        return new SystemView(
                name, source, revision, latestRevision, status, serving, progress, error, policy, null, null, null);
    }
}
