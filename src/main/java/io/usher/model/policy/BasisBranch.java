package io.usher.model.policy;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.JsonTypeName;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.validation.Require;
import org.jspecify.annotations.Nullable;

/** Where a split sends a part of its jobs: to a server, or to a further basis. */
@Schema(name = "Branch", description = "Where a split sends a part of its jobs: a server, or a further basis.")
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "type")
public sealed interface BasisBranch permits Basis, BasisBranch.Leaf {

    @Schema(name = "ServerBranch", description = "One server.")
    @JsonTypeName("server")
    record Leaf(
            @Schema(requiredMode = Schema.RequiredMode.REQUIRED)
            String id) implements BasisBranch {
        public Leaf(@Nullable String id) {
            this.id = Require.present("id", id);
        }
    }
}
