package io.usher.live;

import io.usher.model.server.Server;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.Decision;

/**
 * Where a tracked job goes.
 *
 * @param system the definition whose order of servers the decision follows
 * @param policy the name of the policy or rule that decided
 */
public record Placement(String id, SystemDefinition system, long revision, String policy, Decision decision) {
    public Server server() {
        return system.server(decision.server());
    }
}
