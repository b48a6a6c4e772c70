package io.usher.policy.fpi;

import io.usher.model.state.Job;
import io.usher.model.state.QueueState;
import io.usher.value.DelayCostAccumulator;
import java.util.List;

/**
 * Solves a {@link RoleAssignmentProblem}: for the queues as they stand, and with the new job at each server in turn. A
 * member is a server's position within the problem.
 */
interface RoleAssigner {
    /** Assigns the roles for the queues as they stand, and writes their total value. */
    void solve(List<QueueState> queues, DelayCostAccumulator value);

    /** Writes how much the least value rises with the job at one of the problem's servers, its own cost included. */
    void admit(Job job, List<QueueState> queues, int member, DelayCostAccumulator rise);

    /** The role of each server as things stand. */
    int[] roles();

    /** The role of each server with the job at one of them. */
    int[] rolesWith(Job job, List<QueueState> queues, int member);
}
