package io.usher.policy.fpi;

import io.usher.model.state.Job;
import io.usher.model.state.QueueState;
import io.usher.policy.IndexSort;
import io.usher.value.DelayCostAccumulator;
import io.usher.value.QueueValue;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Assigns roles to identical FCFS servers by sorting: the smallest backlog takes the role whose value function is
 * steepest, such as the next turn. A new job moves its server down the order, and each server that it passes up by
 * one. So one sort and one running sum price every action, in O(m log m) for m servers.
 */
final class SortingRoleAssigner implements RoleAssigner {
    /**
     * The difference of two values takes one look-up where pricing the job takes three, and keeps its digits if the job
     * is over this share of the backlog.
     */
    private static final double PRECISE = 0.01;

    private final int[] servers;
    private final QueueValue[] roles;

    private final IndexSort ranking;
    private final double[] backlogs;
    private final double[] values;

    /** The rise in value if the members of ranks 1 to k each move up by one. */
    private final double[] promotions;

    SortingRoleAssigner(RoleAssignmentProblem problem) {
        servers = problem.servers().stream().mapToInt(server -> server).toArray();
        roles = problem.values().get(0).toArray(QueueValue[]::new);
        ranking = new IndexSort(servers.length);
        backlogs = new double[servers.length];
        values = new double[servers.length];
        promotions = new double[servers.length];
    }

    @Override
    public void solve(List<QueueState> queues, DelayCostAccumulator value) {
        for (int member = 0; member < servers.length; member++) {
            backlogs[member] = queues.get(servers[member]).backlog();
        }
        ranking.sort(backlogs);
        double total = roles[0].atBacklog(ranking.value(0));
        double promoted = 0;
        values[0] = total;
        for (int rank = 1; rank < servers.length; rank++) {
            double backlog = ranking.value(rank);
            double inRole = roles[rank].atBacklog(backlog);
            promoted += roles[rank - 1].atBacklog(backlog) - inRole;
            total += inRole;
            values[rank] = inRole;
            promotions[rank] = promoted;
        }
        value.clear().future = total;
    }

    @Override
    public void admit(Job job, List<QueueState> queues, int member, DelayCostAccumulator rise) {
        QueueState queue = queues.get(servers[member]);
        double time = job.serviceTime(servers[member]);
        // Equal backlogs all count as the last of them, so that they get exactly equal costs.
        int from = ranking.lastUpTo(backlogs[member], ranking.rank(member));
        int to = ranking.lastUpTo(backlogs[member] + time, from);
        if (time > PRECISE * backlogs[member]) {
            rise.clear().own = roles[to].ownCost(queue, job, servers[member]);
            rise.future =
                    (roles[to].atBacklog(backlogs[member] + time) - values[from]) + (promotions[to] - promotions[from]);
            return;
        }
        roles[to].admit(queue, job, servers[member], rise.clear());
        if (to > from) {
            rise.future += (roles[to].atBacklog(backlogs[member]) - values[from]) + (promotions[to] - promotions[from]);
        }
    }

    @Override
    public int[] roles() {
        return IntStream.range(0, servers.length).map(ranking::rank).toArray();
    }

    @Override
    public int[] rolesWith(Job job, List<QueueState> queues, int member) {
        int[] after = roles();
        int to = ranking.lastUpTo(backlogs[member] + job.serviceTime(servers[member]), ranking.rank(member));
        for (int rank = ranking.rank(member) + 1; rank <= to; rank++) {
            after[ranking.member(rank)]--;
        }
        after[member] = to;
        return after;
    }
}
