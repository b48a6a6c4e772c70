package io.usher.value.countmdp;

import io.usher.model.cost.DelayMeasure;
import io.usher.model.policy.TieBreak;
import io.usher.value.countmdp.BoxTableSolver.Routing;
import io.usher.value.counts.AdmissionCost;
import io.usher.value.table.BuildContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleConsumer;

/**
 * Finds the optimal routing of a {@link TruncatedMdp}. Starting from sed, it solves for the values of the current
 * routing and then takes the best action in each state, until no action changes (2017 paper, section 4.2).
 * For jsq or sed, it solves for that rule's values alone.
 */
final class PolicyIteration {
    private static final double PRECISION = 1e-9;

    /** An action gives way only to one that is better by more than this fraction of the mean cost plus its own. */
    private static final double WORTHWHILE = 1e-7;

    private static final int MOST_ROUNDS = 60;

    private final BoxStateSpace stateSpace;
    private final AdmissionCost any;
    private final List<AdmissionCost> servers;
    private final double arrivalRate;
    private final Routing wanted;
    private final TieBreak ties;
    private final BuildContext context;
    private final TruncatedMdp model;
    private final HowardSolver solver;
    private final double[] costs;
    private final double[] solution;
    private final short[] actions;
    private final List<Double> rounds = new ArrayList<>();

    /** The mean cost of each plain rule that has been solved. */
    private final Map<Routing, Double> rules = new EnumMap<>(Routing.class);

    PolicyIteration(
            BoxStateSpace stateSpace,
            List<AdmissionCost> servers,
            double arrivalRate,
            Routing wanted,
            TieBreak ties,
            BuildContext context) {
        this.wanted = wanted;
        this.ties = ties;
        this.stateSpace = stateSpace;
        this.servers = servers;
        this.any = servers.get(0);
        this.arrivalRate = arrivalRate;
        this.context = context;
        model = new TruncatedMdp(stateSpace, servers, arrivalRate);
        solver = new HowardSolver(stateSpace, context);
        costs = new double[stateSpace.size()];
        solution = new double[stateSpace.size() + 1];
        actions = new short[stateSpace.size()];
        Arrays.fill(actions, (short) -1);
    }

    /** Solves for the values of the routing that is wanted, and returns its mean cost per job. */
    double solve(DoubleConsumer progress) {
        rounds.add(costOf(wanted == Routing.OPTIMAL ? Routing.SED : wanted));
        while (wanted == Routing.OPTIMAL && rounds.size() <= MOST_ROUNDS && improve()) {
            progress.accept(1 - Math.pow(0.85, rounds.size()));
            rounds.add(evaluate(this::follow, solution));
        }
        return rounds.get(rounds.size() - 1);
    }

    /** The table of the routing that was solved, and the figures that put it in context. */
    BoxTable table() {
        double cost = rounds.get(rounds.size() - 1);
        // A plain rule's table serves fpi, whose own cost is that of the next round.
        boolean oneMoreRound = wanted != Routing.OPTIMAL && improve();
        double[] values = Arrays.copyOf(solution, stateSpace.size());
        model.removeOwnDelay(values);
        double response = meanDelay(DelayMeasure.RESPONSE);
        double waiting = meanDelay(DelayMeasure.WAITING);
        if (oneMoreRound) {
            rounds.add(evaluate(this::follow, solution));
        }
        Map<String, Double> plain = new LinkedHashMap<>();
        plain.put("jsq", costOf(Routing.JSQ));
        plain.put("sed", costOf(Routing.SED));
        plain.put(
                "random",
                evaluate(
                        (state, counts, weights) -> Arrays.setAll(
                                weights, server -> servers.get(server).fullRate()),
                        solution));
        return new BoxTable(
                stateSpace, values, new BoxTable.Figures(cost, waiting, response, List.copyOf(rounds), plain));
    }

    private double costOf(Routing rule) {
        return rules.computeIfAbsent(
                rule,
                unsolved -> evaluate(
                        model.byScore(
                                (server, count) ->
                                        rule == Routing.JSQ ? count : server.waiting(count) + 1 / server.serviceRate(),
                                ties),
                        solution));
    }

    private void follow(int state, int[] counts, double[] weights) {
        Arrays.fill(weights, 0);
        weights[actions[state]] = 1;
    }

    private double evaluate(TruncatedMdp.Routing routing, double[] guess) {
        context.spend(20.0 * stateSpace.size() * servers.size() * servers.size());
        model.fill(routing, solver.chain(), costs);
        model.addDelay(any.cost().delay(), any.holdingCost(), costs);
        solver.solve(costs, guess, PRECISION);
        return guess[stateSpace.size()] / arrivalRate;
    }

    /** By Little's law, on the chain that was filled last. */
    private double meanDelay(DelayMeasure delay) {
        Arrays.fill(costs, 0);
        model.addDelay(delay, 1, costs);
        solver.solve(costs, solution, PRECISION);
        return solution[stateSpace.size()] / arrivalRate;
    }

    /** Takes the best action in every state, and tells whether any changed. */
    private boolean improve() {
        boolean changed = false;
        double meanCost = Math.abs(solution[stateSpace.size()] / arrivalRate);
        int[] counts = new int[servers.size()];
        for (int state = 0; state < stateSpace.size() - 1; state++, stateSpace.advance(counts)) {
            int best = -1;
            double least = Double.POSITIVE_INFINITY;
            double current = Double.POSITIVE_INFINITY;
            for (int server = 0; server < counts.length; server++) {
                if (counts[server] < stateSpace.limit(server)) {
                    double cost = model.charges(server, counts[server])
                            + solution[stateSpace.index(counts, server, 1)]
                            - solution[state];
                    current = server == actions[state] ? cost : current;
                    best = cost < least ? server : best;
                    least = Math.min(least, cost);
                }
            }
            if (current - least > WORTHWHILE * (meanCost + Math.abs(least))) {
                actions[state] = (short) best;
                changed = true;
            }
        }
        return changed;
    }
}
