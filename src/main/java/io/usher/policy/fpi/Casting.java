package io.usher.policy.fpi;

import io.usher.value.QueueValue;
import java.util.List;

/**
 * Servers, and as many roles to give out among them.
 *
 * @param values for each server, its value function in each role
 * @param sorted whether the servers are alike and the roles go from the steepest down, so that sorting casts them
 */
record Casting(List<Integer> servers, List<List<QueueValue>> values, boolean sorted) {
    Matcher matcher() {
        return sorted ? new SortedMatcher(this) : new AssignmentMatcher(this);
    }

    /** Roughly the arithmetic steps of one decision. */
    double steps() {
        return sorted ? 40.0 * servers.size() : Math.pow(servers.size(), 3);
    }
}
