package io.usher.policy.fpi;

import io.usher.value.QueueValue;
import java.util.List;

/**
 * Some servers, and as many roles to give out among them so that the sum of their values is least. A role is a server's
 * share of the future traffic: a place in a rotation, or an interval of sizes.
 *
 * @param values for each server, its value function in each role
 * @param sortedKinds the number of different servers, if their values depend on backlogs alone and the roles go from
 *     the steepest value function down; otherwise 0
 */
record RoleAssignmentProblem(List<Integer> servers, List<List<QueueValue>> values, int sortedKinds) {
    RoleAssigner assigner() {
        return switch (sortedKinds) {
            case 1 -> new SortingRoleAssigner(this);
            case 2 -> new TwoKindRoleAssigner(this);
            default -> new GeneralRoleAssigner(this);
        };
    }

    /** Roughly the arithmetic steps of one decision. */
    double steps() {
        return switch (sortedKinds) {
            case 1 -> 40.0 * servers.size();
            case 2 -> 10 * Math.pow(servers.size(), 2);
            default -> Math.pow(servers.size(), 3);
        };
    }
}
