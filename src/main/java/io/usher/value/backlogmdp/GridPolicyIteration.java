package io.usher.value.backlogmdp;

import io.usher.model.system.SystemDefinition;
import io.usher.model.validation.InvalidInputException;
import io.usher.value.SteadyStateMeans;
import io.usher.value.table.BuildContext;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Improves the routing of every kind of job in every state, and solves for its values, until the mean cost settles. */
final class GridPolicyIteration {
    private static final int MOST_ROUNDS = 30;
    private static final double SETTLED = 3e-4;
    private static final double TOLERANCE = 1e-5;

    private final SystemDefinition system;
    private final List<JobSizeBand> bands;
    private final BacklogAxis[] axes;
    private final BuildContext context;
    private final GridHowardEquations equations;
    private final double unit;
    private final double serviceTime;

    /** By server, point and size band: the first point, and the weights, of the backlog with the job. */
    private final int[][][] firsts;

    private final double[][][] weights;

    /** By state, of the next job. The cost includes what it adds beyond the grid. */
    private final double[] costs;

    private final double[] waits;
    private final double[] services;

    GridPolicyIteration(SystemDefinition system, List<JobSizeBand> bands, BacklogAxis[] axes, BuildContext context) {
        this.system = system;
        this.bands = bands;
        this.axes = axes;
        this.context = context;
        serviceTime = system.meanServiceTime();
        unit = JobSizeBand.sum(bands, JobSizeBand::meanHoldingCost) * serviceTime;
        equations = new GridHowardEquations(axes, system.arrivalRate(), unit, context);
        firsts = new int[axes.length][equations.points][bands.size()];
        weights = new double[axes.length][equations.points][BacklogAxis.STENCIL * bands.size()];
        for (int server = 0; server < axes.length; server++) {
            for (int point = 0; point < equations.points; point++) {
                for (int band = 0; band < bands.size(); band++) {
                    double backlog =
                            axes[server].points[point] + bands.get(band).serviceTimes()[server];
                    firsts[server][point][band] =
                            axes[server].stencil(backlog, weights[server][point], BacklogAxis.STENCIL * band);
                }
            }
        }
        costs = new double[equations.states];
        waits = new double[equations.states];
        services = new double[equations.states];
    }

    /** @param guess the table of a coarser grid, if there is one */
    GridTable solve(@Nullable GridTable guess) {
        ToDoubleFunction<double[]> start = guess != null
                ? guess.reader()
                : backlogs -> IntStream.range(0, axes.length)
                        .mapToDouble(server -> axes[server].bound(backlogs[server]))
                        .sum();
        double[] values = IntStream.range(0, equations.states)
                .mapToDouble(state -> start.applyAsDouble(IntStream.range(0, axes.length)
                        .mapToDouble(server -> backlog(state, server))
                        .toArray()))
                .toArray();
        double cost = Double.POSITIVE_INFINITY;
        for (int round = 1; round <= MOST_ROUNDS; round++) {
            route(values);
            double before = cost;
            cost = mean(costs, values, unit);
            context.progress().reached(0.9 * (1 - Math.pow(0.75, round)));
            if (Math.abs(before - cost) < SETTLED * Math.min(unit + Math.abs(cost), 100 * unit)) {
                break;
            }
        }
        return new GridTable(
                axes,
                values,
                new SteadyStateMeans(
                        1,
                        cost,
                        mean(waits, new double[equations.states], serviceTime),
                        mean(services, new double[equations.states], serviceTime)));
    }

    /** The long-run mean of a quantity per job. It leaves the quantity's values in the array. */
    private double mean(double[] quantity, double[] values, double scale) {
        if (!equations.solve(quantity, values, TOLERANCE * Math.max(scale, 1e-3 * Math.abs(quantity[0])))) {
            throw new InvalidInputException(
                    "policy", "optimal does not settle on this system's grid", "Use auto, or ranked");
        }
        double mean = values[0];
        values[0] = 0;
        return mean;
    }

    private double backlog(int state, int server) {
        return axes[server].points[equations.point(state, server)];
    }

    private void route(double[] values) {
        Arrays.fill(equations.jumps, 0);
        Arrays.fill(costs, 0);
        Arrays.fill(waits, 0);
        Arrays.fill(services, 0);
        Choice[] choices = Stream.generate(Choice::new).limit(axes.length).toArray(Choice[]::new);
        double steps = axes.length
                * bands.stream()
                        .mapToDouble(band -> 20 + 3 * band.holdingCosts().length)
                        .sum();
        for (int state = 0; state < equations.states; state++) {
            context.spend(steps);
            for (int server = 0; server < axes.length; server++) {
                choices[server].enter(state, server);
            }
            for (int band = 0; band < bands.size(); band++) {
                route(band, choices, values);
            }
        }
        equations.close();
    }

    private void route(int band, Choice[] choices, double[] values) {
        for (Choice choice : choices) {
            choice.price(band, values);
        }
        double[] holdingCosts = bands.get(band).holdingCosts();
        for (double holdingCost : holdingCosts) {
            Choice best = choices[0];
            for (Choice choice : choices) {
                best = choice.total(holdingCost) < best.total(holdingCost) ? choice : best;
            }
            best.take(band, bands.get(band).share() / holdingCosts.length, holdingCost);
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
            point = equations.point(state, server);
        }

        void price(int band, double[] values) {
            double backlog = axes[server].points[point];
            service = bands.get(band).serviceTimes()[server];
            delay = system.cost().delay().of(backlog, service);
            charge = system.server(server).feeFor(service) + axes[server].beyond(backlog + service);
            after = 0;
            for (int k = 0; k < BacklogAxis.STENCIL; k++) {
                after += weights[server][point][BacklogAxis.STENCIL * band + k]
                        * values[state + (firsts[server][point][band] + k - point) * equations.strides[server]];
            }
        }

        double total(double holdingCost) {
            return holdingCost * delay + charge + after;
        }

        void take(int band, double share, double holdingCost) {
            costs[state] += share * (holdingCost * delay + charge);
            waits[state] += share * axes[server].points[point];
            services[state] += share * service;
            for (int k = 0; k < BacklogAxis.STENCIL; k++) {
                equations.jumps[equations.row(state, server) + firsts[server][point][band] + k] +=
                        share * weights[server][point][BacklogAxis.STENCIL * band + k];
            }
        }
    }
}
