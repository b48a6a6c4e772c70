package io.usher.live.supervisor;

import io.swagger.v3.oas.annotations.media.Schema;
import org.jspecify.annotations.Nullable;

/** Which rule decides, and why. */
@Schema(name = "Rule", description = "Which rule decides, and why.")
public record RuleStatus(
        String name,
        RuleCause cause,

        @Schema(description = "The cause in a sentence or two.")
        String reason,

        @Schema(description = "With learn: the best policy in the latest replay, whether or not it decides.") @Nullable
        ReplayGain replay) {

    public RuleStatus withoutReplay() {
        return new RuleStatus(name, cause, reason, null);
    }
}
