package io.usher.policy.fpi;

import io.usher.model.Job;
import io.usher.model.QueueState;
import io.usher.value.Costs;
import io.usher.value.QueueValue;
import java.util.Arrays;
import java.util.List;

/**
 * For identical FCFS servers the smallest backlog takes the steepest role. A job moves its server down the order and
 * each server that it passes up by one, so one sort and one running sum price every action: O(m log m) in all.
 */
final class SortedMatcher implements Matcher {
    private final int[] servers;
    private final QueueValue[] roles;
    private final Costs scratch = new Costs();

    /** Members by rising backlog, and the inverse. */
    private final int[] order;

    private final int[] ranks;
    private final double[] given;
    private final double[] backlogs;
    private final double[] values;

    /** The rise in value if the members of ranks 1 to k each move up by one. */
    private final double[] promotions;

    SortedMatcher(Casting casting) {
        servers = casting.servers().stream().mapToInt(server -> server).toArray();
        roles = casting.values().get(0).toArray(QueueValue[]::new);
        order = new int[servers.length];
        ranks = new int[servers.length];
        given = new double[servers.length];
        backlogs = new double[servers.length];
        values = new double[servers.length];
        promotions = new double[servers.length];
    }

    @Override
    public void settle(List<QueueState> queues, Costs value) {
        for (int member = 0; member < servers.length; member++) {
            given[member] = queues.get(servers[member]).backlog();
        }
        System.arraycopy(given, 0, backlogs, 0, given.length);
        Arrays.sort(backlogs);
        // Equal backlogs take their ranks in the servers' order; order[] first counts how many have.
        Arrays.fill(order, 0);
        for (int member = 0; member < servers.length; member++) {
            int first = countBelow(given[member]);
            ranks[member] = first + order[first]++;
        }
        for (int member = 0; member < servers.length; member++) {
            order[ranks[member]] = member;
        }
        value.clear();
        for (int rank = 0; rank < servers.length; rank++) {
            QueueState queue = queues.get(servers[order[rank]]);
            values[rank] = value(rank, queue);
            value.future += values[rank];
            promotions[rank] = rank == 0 ? 0 : promotions[rank - 1] + (value(rank - 1, queue) - values[rank]);
        }
    }

    @Override
    public void admit(Job job, List<QueueState> queues, int member, Costs rise) {
        QueueState queue = queues.get(servers[member]);
        // Equal backlogs all count as the last of them, so that they get exactly equal costs.
        int from = countBelow(Math.nextUp(given[member])) - 1;
        int to = Math.max(from, rankWith(job, member));
        roles[to].admit(queue, job, servers[member], rise.clear());
        if (to > from) {
            rise.future += (value(to, queue) - values[from]) + (promotions[to] - promotions[from]);
        }
    }

    @Override
    public int[] roles() {
        return ranks.clone();
    }

    @Override
    public int[] rolesWith(Job job, List<QueueState> queues, int member) {
        int[] after = roles();
        int to = rankWith(job, member);
        for (int rank = ranks[member] + 1; rank <= to; rank++) {
            after[order[rank]]--;
        }
        after[member] = to;
        return after;
    }

    private int rankWith(Job job, int member) {
        return countBelow(Math.nextUp(given[member] + job.serviceTime(servers[member]))) - 1;
    }

    private int countBelow(double backlog) {
        int low = 0;
        int high = backlogs.length;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (backlogs[middle] < backlog) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    private double value(int role, QueueState queue) {
        roles[role].value(queue, scratch.clear());
        return scratch.future;
    }
}
