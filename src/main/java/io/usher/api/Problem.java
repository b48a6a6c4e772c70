package io.usher.api;

import io.swagger.v3.oas.annotations.media.ArraySchema;
import io.swagger.v3.oas.annotations.media.Schema;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An RFC 9457 problem detail. */
@Schema(description = "An RFC 9457 problem detail.")
record Problem(
        String type,
        String title,
        int status,

        @Schema(description = "The line, the field, the cause and the fix, in one message.")
        String detail,

        String instance,

        @Schema(description = "The path of the field at fault, such as servers[1].speed.") @Nullable
        String field,

        @Schema(description = "Its line in the document.") @Nullable
        Integer line,

        String cause,
        String fix,

        @ArraySchema(arraySchema = @Schema(description = "Of a job that is refused: its choices, with refuse first."))
        @Nullable
        List<DecisionReply.Action> actions) {}
