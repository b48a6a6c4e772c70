package io.usher.value.grid;

import io.usher.model.InvalidInputException;
import io.usher.model.SystemDefinition;
import io.usher.value.Means;
import io.usher.value.Workshop;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Improves the routing of every kind of job in every state, and solves for its values, until the mean cost settles. */
final class GridIteration {
    private static final int MOST_ROUNDS = 30;
    private static final double SETTLED = 3e-4;
    private static final double TOLERANCE = 1e-5;

    private final SystemDefinition system;
    private final List<JobKind> kinds;
    private final Axis[] axes;
    private final Workshop workshop;
    private final GridChain chain;
    private final double unit;
    private final double serviceTime;

    /** By server, point and kind: the first point, and the weights, of the backlog with the job. */
    private final int[][][] firsts;

    private final double[][][] weights;

    /** By state, of the next job. The cost includes what it adds beyond the grid. */
    private final double[] costs;

    private final double[] waits;
    private final double[] services;

    GridIteration(SystemDefinition system, List<JobKind> kinds, Axis[] axes, Workshop workshop) {
        this.system = system;
        this.kinds = kinds;
        this.axes = axes;
        this.workshop = workshop;
        serviceTime = system.meanServiceTime();
        unit = JobKind.sum(kinds, JobKind::meanHoldingCost) * serviceTime;
        chain = new GridChain(axes, system.arrivalRate(), unit, workshop);
        firsts = new int[axes.length][chain.points][kinds.size()];
        weights = new double[axes.length][chain.points][Axis.STENCIL * kinds.size()];
        for (int server = 0; server < axes.length; server++) {
            for (int point = 0; point < chain.points; point++) {
                for (int kind = 0; kind < kinds.size(); kind++) {
                    double backlog =
                            axes[server].points[point] + kinds.get(kind).serviceTimes()[server];
                    firsts[server][point][kind] =
                            axes[server].stencil(backlog, weights[server][point], Axis.STENCIL * kind);
                }
            }
        }
        costs = new double[chain.states];
        waits = new double[chain.states];
        services = new double[chain.states];
    }

    /** @param guess the table of a coarser grid, if there is one */
    GridTable solve(@Nullable GridTable guess) {
        ToDoubleFunction<double[]> start = guess != null
                ? guess.reader()
                : backlogs -> IntStream.range(0, axes.length)
                        .mapToDouble(server -> axes[server].bound(backlogs[server]))
                        .sum();
        double[] values = IntStream.range(0, chain.states)
                .mapToDouble(state -> start.applyAsDouble(IntStream.range(0, axes.length)
                        .mapToDouble(server -> backlog(state, server))
                        .toArray()))
                .toArray();
        double cost = Double.POSITIVE_INFINITY;
        for (int round = 1; round <= MOST_ROUNDS; round++) {
            route(values);
            double before = cost;
            cost = mean(costs, values, unit);
            workshop.reached(0.9 * (1 - Math.pow(0.75, round)));
            if (Math.abs(before - cost) < SETTLED * Math.min(unit + Math.abs(cost), 100 * unit)) {
                break;
            }
        }
        return new GridTable(
                axes,
                values,
                new Means(
                        1,
                        cost,
                        mean(waits, new double[chain.states], serviceTime),
                        mean(services, new double[chain.states], serviceTime)));
    }

    /** The long-run mean of a quantity per job. It leaves the quantity's values in the array. */
    private double mean(double[] quantity, double[] values, double scale) {
        if (!chain.solve(quantity, values, TOLERANCE * Math.max(scale, 1e-3 * Math.abs(quantity[0])))) {
            throw new InvalidInputException(
                    "policy", "optimal does not settle on this system's grid", "Use auto, or ranked");
        }
        double mean = values[0];
        values[0] = 0;
        return mean;
    }

    private double backlog(int state, int server) {
        return axes[server].points[chain.point(state, server)];
    }

    private void route(double[] values) {
        Arrays.fill(chain.jumps, 0);
        Arrays.fill(costs, 0);
        Arrays.fill(waits, 0);
        Arrays.fill(services, 0);
        Choice[] choices = Stream.generate(Choice::new).limit(axes.length).toArray(Choice[]::new);
        double steps = axes.length
                * kinds.stream()
                        .mapToDouble(kind -> 20 + 3 * kind.holdingCosts().length)
                        .sum();
        for (int state = 0; state < chain.states; state++) {
            workshop.spend(steps);
            for (int server = 0; server < axes.length; server++) {
                choices[server].enter(state, server);
            }
            for (int kind = 0; kind < kinds.size(); kind++) {
                route(kind, choices, values);
            }
        }
        chain.close();
    }

    private void route(int kind, Choice[] choices, double[] values) {
        for (Choice choice : choices) {
            choice.price(kind, values);
        }
        double[] holdingCosts = kinds.get(kind).holdingCosts();
        for (double holdingCost : holdingCosts) {
            Choice best = choices[0];
            for (Choice choice : choices) {
                best = choice.total(holdingCost) < best.total(holdingCost) ? choice : best;
            }
            best.take(kind, kinds.get(kind).share() / holdingCosts.length, holdingCost);
        }
    }

    /** Sending a job to one server in one state. */
    private final class Choice {
        private int state;
        private int server;
        private int point;
        private double service;
        private double delay;
        private double charge;
        private double after;

        void enter(int newState, int newServer) {
            state = newState;
            server = newServer;
            point = chain.point(state, server);
        }

        void price(int kind, double[] values) {
            double backlog = axes[server].points[point];
            service = kinds.get(kind).serviceTimes()[server];
            delay = system.cost().delay().of(backlog, service);
            charge = system.server(server).feeFor(service) + axes[server].beyond(backlog + service);
            after = 0;
            for (int k = 0; k < Axis.STENCIL; k++) {
                after += weights[server][point][Axis.STENCIL * kind + k]
                        * values[state + (firsts[server][point][kind] + k - point) * chain.strides[server]];
            }
        }

        double total(double holdingCost) {
            return holdingCost * delay + charge + after;
        }

        void take(int kind, double share, double holdingCost) {
            costs[state] += share * (holdingCost * delay + charge);
            waits[state] += share * axes[server].points[point];
            services[state] += share * service;
            for (int k = 0; k < Axis.STENCIL; k++) {
                chain.jumps[chain.row(state, server) + firsts[server][point][kind] + k] +=
                        share * weights[server][point][Axis.STENCIL * kind + k];
            }
        }
    }
}
