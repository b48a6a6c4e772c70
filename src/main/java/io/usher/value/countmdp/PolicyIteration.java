package io.usher.value.countmdp;

import io.usher.model.cost.DelayMeasure;
import io.usher.model.policy.TieBreak;
import io.usher.value.counts.AdmissionCost;
import io.usher.value.table.BuildContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleConsumer;

/**
 * Finds the optimal routing of a {@link TruncatedMdp}. Starting from sed, it solves for the values of the current
 * routing and then takes the best action in each state, until no action changes (2017 paper, section 4.2).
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
    private final BuildContext context;
    private final TruncatedMdp model;
    private final HowardSolver solver;
    private final double[] costs;
    private final double[] solution;
    private final short[] actions;
    private final List<Double> rounds = new ArrayList<>();

    PolicyIteration(BoxStateSpace stateSpace, List<AdmissionCost> servers, double arrivalRate, BuildContext context) {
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

    /** Solves for the values of the first routing, and returns its mean cost per job. */
    double start(TruncatedMdp.Routing routing) {
        rounds.add(evaluate(routing, solution));
        return rounds.get(0);
    }

    /** The least mean cost per job. */
    double optimise(TieBreak ties, DoubleConsumer progress) {
        start(sed(ties));
        while (rounds.size() <= MOST_ROUNDS && improve()) {
            progress.accept(1 - Math.pow(0.85, rounds.size()));
            rounds.add(evaluate(this::follow, solution));
        }
        return rounds.get(rounds.size() - 1);
    }

    /** The table of the routing that was solved last, and the figures that put it in context. */
    BoxTable table(TieBreak ties) {
        double cost = rounds.get(rounds.size() - 1);
        boolean unimproved = rounds.size() == 1 && improve();
        double[] values = Arrays.copyOf(solution, stateSpace.size());
        model.removeOwnDelay(values);
        double response = meanDelay(DelayMeasure.RESPONSE);
        double waiting = meanDelay(DelayMeasure.WAITING);
        if (unimproved) {
            rounds.add(evaluate(this::follow, solution));
        }
        Map<String, Double> rules = new LinkedHashMap<>();
        rules.put("jsq", evaluate(jsq(ties), solution));
        rules.put("sed", evaluate(sed(ties), solution));
        rules.put(
                "random",
                evaluate(
                        (state, counts, weights) -> Arrays.setAll(
                                weights, server -> servers.get(server).fullRate()),
                        solution));
        return new BoxTable(
                stateSpace, values, new BoxTable.Figures(cost, waiting, response, List.copyOf(rounds), rules));
    }

    TruncatedMdp.Routing jsq(TieBreak ties) {
        return model.byScore((server, count) -> count, ties);
    }

    TruncatedMdp.Routing sed(TieBreak ties) {
        return model.byScore((server, count) -> server.waiting(count) + 1 / server.serviceRate(), ties);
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
