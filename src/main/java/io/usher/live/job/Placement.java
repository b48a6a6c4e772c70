package io.usher.live.job;

import io.usher.model.server.Server;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.Decision;
import org.jspecify.annotations.Nullable;

/**
 * Where a tracked job goes.
 * @param system the definition whose order of servers the decision follows
 * @param policy the name of the policy or rule that decided
 * @param held the seconds for which the job was held; null if it could not have been
 */
public record Placement(
        String id,
        SystemDefinition system,
        long revision,
        String policy,
        Decision decision,
        @Nullable Double held) {
    public Server server() {
        return system.server(decision.server());
    }

    public Placement heldFor(double seconds) {
        return new Placement(id, system, revision, policy, decision, seconds);
    }
}
