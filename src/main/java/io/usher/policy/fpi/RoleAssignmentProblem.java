package io.usher.policy.fpi;

import io.usher.value.QueueValue;
import java.util.List;

/**
 * Some servers, and as many roles to give out among them so that the sum of their values is least. A role is a
 * server's share of the future traffic: a place in a rotation, or an interval of sizes.
 *
 * @param values for each server, its value function in each role
 * @param sorted whether the servers are identical and the roles go from the steepest value function down, so that
 *     sorting solves it
 */
record RoleAssignmentProblem(List<Integer> servers, List<List<QueueValue>> values, boolean sorted) {
    RoleAssigner assigner() {
        return sorted ? new SortingRoleAssigner(this) : new GeneralRoleAssigner(this);
    }

    /** Roughly the arithmetic steps of one decision. */
    double steps() {
        return sorted ? 40.0 * servers.size() : Math.pow(servers.size(), 3);
    }
}
