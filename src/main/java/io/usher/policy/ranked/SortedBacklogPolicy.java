package io.usher.policy.ranked;

import io.usher.model.policy.PolicyDefinition;
import io.usher.model.server.Server;
import io.usher.model.state.Job;
import io.usher.model.state.QueueDetail;
import io.usher.model.state.RequiredState;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.Analysis;
import io.usher.policy.BuildRequest;
import io.usher.policy.FcfsValueScorer;
import io.usher.policy.IndexSort;
import io.usher.policy.Policy;
import io.usher.policy.ValueFunctionView;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A policy for FCFS servers whose value function is fitted by simulation: V = Σ w_k·max(0, u_k − slack)²/2, where u_k
 * is the kth smallest backlog and w_k its weight. Falling weights keep some queues short for short jobs. No size is a
 * fixed cut-off, and a job's own delay grows with the backlog, so it is stable under any mix of sizes.
 *
 * <p>Servers of unequal capacity each take their capacity's share of the list of weights. That makes V = ∫
 * G(C(t))·max(0, t − slack) dt, where C(t) is the share of the capacity that is busy until the time t, and G sums the
 * weights from the end of the list.
 */
public final class SortedBacklogPolicy extends FcfsValueScorer {
    private final double slack;

    /** G at even steps of C from 0 to 1, for weights that sum to the number of servers times their mean. */
    private final double[] totals;

    private final double[] capacities;
    private final double[] scales;
    private final double[] pace;
    private final double[] backlogs;

    /** Servers of one capacity share a running sum. */
    private final double[] distinctCapacities;

    private final IndexSort ranking;

    /** By rank: the share of the capacity that is busy beyond that backlog, and the rise in V up to it. */
    private final double[] busy;

    private final double[] running;
    private final double[] slopes;

    private SortedBacklogPolicy(SystemDefinition system, PolicyDefinition.Ranked definition) {
        super(system);
        int servers = system.servers().size();
        List<Double> weights = definition.weights();
        slack = definition.slack();
        totals = new double[weights.size() + 1];
        for (int k = 0; k < weights.size(); k++) {
            totals[k + 1] = totals[k] + weights.get(weights.size() - 1 - k) * servers / weights.size();
        }
        capacities = system.servers().stream().mapToDouble(Server::capacity).toArray();
        double meanSpeed =
                system.servers().stream().mapToDouble(Server::speed).average().orElseThrow();
        scales = system.servers().stream()
                .mapToDouble(server -> Math.pow(server.speed() / meanSpeed, definition.tilt()))
                .toArray();
        pace = system.servers().stream()
                .mapToDouble(server -> 1.0 / server.workers())
                .toArray();
        distinctCapacities = Arrays.stream(capacities).distinct().toArray();
        ranking = new IndexSort(servers);
        backlogs = new double[servers];
        busy = new double[servers];
        running = new double[servers];
        slopes = new double[servers];
    }

    public static Policy build(BuildRequest<PolicyDefinition.Ranked> request) {
        SystemDefinition system = request.system();
        PolicyDefinition.Ranked definition = request.definition();
        requireFcfs(system);
        int servers = system.servers().size();
        List<Double> weights = definition.weights();
        ValueFunctionView table = new ValueFunctionView(
                IntStream.range(0, servers).boxed().toList(),
                List.of("rank", "backlog", "value"),
                grid -> IntStream.range(0, weights.size())
                        .boxed()
                        .flatMap(rank -> grid.upTo(definition.slack() + 10 * system.meanServiceTime())
                                .mapToObj(backlog -> new double[] {
                                    rank + 1, backlog, weights.get(rank) * half(backlog - definition.slack())
                                })));
        return new Policy(
                definition.typeName(),
                definition.ties(),
                RequiredState.ofEach(system, true, QueueDetail.BACKLOG),
                Analysis.ofLoad(request.load()),
                List.of(table),
                random -> new SortedBacklogPolicy(system, definition));
    }

    /** Servers that the job cannot take hold no rank: a short queue there is of no use to the jobs like it. */
    @Override
    protected void rises(Job job, double[] given, double[] rises) {
        for (int server = 0; server < given.length; server++) {
            backlogs[server] = given[server] * scales[server];
        }
        ranking.sort(backlogs);
        double whole = 0;
        for (int rank = backlogs.length - 1; rank >= 0; rank--) {
            busy[rank] = whole;
            whole += job.eligible(ranking.member(rank)) ? capacities[ranking.member(rank)] : 0;
        }
        for (double capacity : distinctCapacities) {
            sum(capacity, whole);
            int from = 0;
            int to = 0;
            // In the order of rank, each search can start where the last one ended.
            for (int rank = 0; rank < backlogs.length; rank++) {
                int server = ranking.member(rank);
                if (capacities[server] == capacity && job.eligible(server)) {
                    double end = backlogs[server] + job.serviceTime(server) * pace[server] * scales[server];
                    from = ranking.lastUpTo(backlogs[server], Math.max(from, rank));
                    to = ranking.lastUpTo(end, to > from && ranking.value(to) <= end ? to : from);
                    rises[server] = running[to]
                            - running[from]
                            + slopes[to] * (half(end - slack) - half(ranking.value(to) - slack));
                }
            }
        }
    }

    /** What V gains as a server of this capacity stays busy up to each backlog. */
    private void sum(double capacity, double whole) {
        double steps = (totals.length - 1) / whole;
        for (int rank = 0; rank < busy.length; rank++) {
            slopes[rank] = total((busy[rank] + capacity) * steps) - total(busy[rank] * steps);
            running[rank] = rank == 0
                    ? 0
                    : running[rank - 1]
                            + slopes[rank - 1]
                                    * (half(ranking.value(rank) - slack) - half(ranking.value(rank - 1) - slack));
        }
    }

    private double total(double at) {
        int step = Math.min((int) at, totals.length - 2);
        return totals[step] + (at - step) * (totals[step + 1] - totals[step]);
    }

    private static double half(double excess) {
        return excess > 0 ? excess * excess / 2 : 0;
    }
}
