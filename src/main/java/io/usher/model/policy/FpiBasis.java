package io.usher.model.policy;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import io.swagger.v3.oas.annotations.media.Schema;

/** A policy that policy iteration can start from. */
@Schema(description = "A policy that ignores the queues or, with counts, jsq or sed.")
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "type")
public sealed interface FpiBasis permits Basis, PolicyDefinition.Jsq, PolicyDefinition.Sed {

    default PolicyDefinition policy() {
        return (PolicyDefinition) this;
    }
}
