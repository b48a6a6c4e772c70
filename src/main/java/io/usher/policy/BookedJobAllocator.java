package io.usher.policy;

import static java.util.Objects.requireNonNullElse;

import io.usher.model.state.Job;
import io.usher.model.state.QueueSnapshot;
import io.usher.model.state.QueueState;
import io.usher.model.system.SystemDefinition;
import io.usher.value.DelayCostAccumulator;
import io.usher.value.QueueValue;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Spreads one interval's booked jobs at the least cost. It is a knapsack over the servers, solved by dynamic
 * programming in O(m³), so the costs need not be convex.
 */
public final class BookedJobAllocator {
    private final SystemDefinition system;
    private final List<QueueValue> values;

    /**
     * @param assignments the jobs that each server takes
     * @param transfers for each job that moves, its booked server and its new one
     * @param rejected the servers whose jobs are turned away
     */
    public record Spread(
            List<Integer> assignments,
            List<Transfer> transfers,
            List<Integer> rejected,
            double cost,
            double costAsBooked) {}

    public record Transfer(int from, int to) {}

    /** @param values each server's value function when every job goes as booked */
    public BookedJobAllocator(SystemDefinition system, List<QueueValue> values) {
        this.system = system;
        this.values = values;
    }

    /** @param job the average job, eligible wherever a server is available */
    public Spread spread(Job job, List<QueueState> queues) {
        int size = values.size();
        int[][] taken = new int[size][size + 1];
        double[] least = new double[size + 1];
        Arrays.fill(least, 1, size + 1, Double.POSITIVE_INFINITY);
        double asBooked = 0;
        for (int server = 0; server < size; server++) {
            double[] costs = costs(job, server, queues.get(server).count());
            asBooked += costs[1];
            least = job.eligible(server) ? extended(least, costs, taken[server]) : least;
        }
        int placed = size;
        Double rejection = system.cost().rejectionPenalty();
        double cost = least[size];
        for (int fewer = size - 1; rejection != null && fewer >= 0; fewer--) {
            if (better(least[fewer] + (size - fewer) * rejection, cost)) {
                cost = least[fewer] + (size - fewer) * rejection;
                placed = fewer;
            }
        }
        if (cost == Double.POSITIVE_INFINITY) {
            throw new NoServerException();
        }
        Integer[] assignments = new Integer[size];
        for (int server = size - 1; server >= 0; server--) {
            assignments[server] = taken[server][placed];
            placed -= assignments[server];
        }
        return moves(List.of(assignments), cost, asBooked);
    }

    /** By the number of jobs that the server takes. The first is its own; each other pays the transfer penalty. */
    private double[] costs(Job job, int server, int count) {
        double[] costs = new double[values.size() + 1];
        DelayCostAccumulator admission = new DelayCostAccumulator();
        for (int jobs = 1; jobs < costs.length; jobs++) {
            int found = count + jobs - 1;
            values.get(server)
                    .admit(
                            new QueueSnapshot(found, found * job.holdingCost(server), 0, List.of()),
                            job,
                            server,
                            admission.clear());
            costs[jobs] = costs[jobs - 1]
                    + system.server(server).feeFor(job.fee(server), job.serviceTime(server))
                    + admission.total()
                    + (jobs > 1 ? requireNonNullElse(system.cost().transferPenalty(), 0.0) : 0);
        }
        return costs;
    }

    /** The least cost of each number of jobs, with one more server. Of equal spreads, it keeps to its booking. */
    private static double[] extended(double[] least, double[] costs, int[] taken) {
        double[] next = least.clone();
        for (int total = 1; total < next.length; total++) {
            for (int jobs = 2; jobs <= total; jobs++) {
                if (least[total - jobs] + costs[jobs] < next[total]) {
                    next[total] = least[total - jobs] + costs[jobs];
                    taken[total] = jobs;
                }
            }
            if (least[total - 1] < Double.POSITIVE_INFINITY && !better(next[total], least[total - 1] + costs[1])) {
                next[total] = least[total - 1] + costs[1];
                taken[total] = 1;
            }
        }
        return next;
    }

    private static boolean better(double cost, double than) {
        return cost + 1e-12 * Math.abs(cost) < than;
    }

    private static Spread moves(List<Integer> assignments, double cost, double asBooked) {
        Deque<Integer> displaced = IntStream.range(0, assignments.size())
                .filter(server -> assignments.get(server) == 0)
                .boxed()
                .collect(Collectors.toCollection(ArrayDeque::new));
        List<Transfer> transfers = new ArrayList<>();
        for (int server = 0; server < assignments.size(); server++) {
            for (int extra = 1; extra < assignments.get(server); extra++) {
                transfers.add(new Transfer(displaced.remove(), server));
            }
        }
        return new Spread(assignments, transfers, List.copyOf(displaced), cost, asBooked);
    }
}
