package io.usher.value.backlogmdp;

import io.usher.value.numeric.BiCgStab;
import io.usher.value.table.BuildContext;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Howard's equations on the grid, under one routing policy:
 *
 * <pre>Σ ∂v/∂u_i = λ·(E[the next job's cost + v(the backlogs with that job)] − v − g)</pre>
 *
 * Here v is the value just after a decision, u_i the backlog of server i, λ the arrival rate, and g the mean cost per
 * job. Backlogs only fall between arrivals, so one sweep from the empty state upwards nearly solves them.
 */
final class GridHowardEquations {
    private static final int ITERATIONS = 150;
    private static final int RESTARTS = 12;

    final int states;
    final int points;
    final int[] strides;

    /** By state, server and that server's next point: the chance that the next job leads there. */
    final double[] jumps;

    private final double[][][] slopes;
    private final int[] reaches;
    private final double[] inverseOutflows;

    /** Values grow with the square of the backlogs. Each is solved for as a multiple of its rough size. */
    private final double[] scales;

    private final double[] scratch;
    private final double[] noCosts;
    private final BiCgStab solver;
    private final BuildContext context;

    /** @param unit a typical cost of a job */
    GridHowardEquations(BacklogAxis[] axes, double rate, double unit, BuildContext context) {
        this.context = context;
        points = axes[0].points.length;
        strides = IntStream.range(0, axes.length)
                .map(server -> (int) Math.pow(points, server))
                .toArray();
        states = strides[axes.length - 1] * points;
        jumps = new double[states * axes.length * points];
        slopes = Arrays.stream(axes)
                .map(axis -> IntStream.range(0, points)
                        .mapToObj(point -> Arrays.stream(axis.slope(point))
                                .map(weight -> weight / rate)
                                .toArray())
                        .toArray(double[][]::new))
                .toArray(double[][][]::new);
        scales = IntStream.range(0, states)
                .mapToDouble(state -> 1
                        + IntStream.range(0, axes.length)
                                        .mapToDouble(
                                                server -> axes[server].bound(axes[server].points[point(state, server)]))
                                        .sum()
                                / unit)
                .toArray();
        reaches = new int[states * axes.length];
        inverseOutflows = new double[states];
        scratch = new double[states];
        noCosts = new double[states];
        solver = new BiCgStab(states, states, (side, step, image) -> {
            Arrays.setAll(step, state -> side[state] * scales[state]);
            sweep(noCosts, step);
            Arrays.setAll(image, state -> side[state] - scratch[state] / scales[state]);
        });
    }

    int point(int state, int server) {
        return state / strides[server] % points;
    }

    /** Where the jumps of a state's server start. */
    int row(int state, int server) {
        return (state * strides.length + server) * points;
    }

    /** Takes in newly filled jumps. */
    void close() {
        for (int state = 0; state < states; state++) {
            double outflow = 1;
            for (int server = 0; server < strides.length; server++) {
                int row = row(state, server);
                int point = point(state, server);
                outflow += slopes[server][point][0] - jumps[row + point];
                jumps[row + point] = 0;
                int reach = points;
                while (reach > 0 && jumps[row + reach - 1] == 0) {
                    reach--;
                }
                reaches[row / points] = reach;
            }
            inverseOutflows[state] = 1 / outflow;
        }
    }

    /**
     * Solves from a first guess. The empty state's value is 0, and its place holds g.
     *
     * @param tolerance in the unit of the costs
     * @return whether it got there
     */
    boolean solve(double[] costs, double[] solution, double tolerance) {
        for (int restart = 0; restart < RESTARTS; restart++) {
            sweep(costs, solution);
            if (solver.restart(state -> (scratch[state] - solution[state]) / scales[state]) <= 2 * tolerance) {
                return true;
            }
            solver.iterate(solution, ITERATIONS, () -> tolerance);
        }
        return false;
    }

    /** One Gauss–Seidel sweep from these values into the scratch array. */
    private void sweep(double[] costs, double[] from) {
        context.spend(0.7 * jumps.length);
        double[] values = scratch;
        System.arraycopy(from, 0, values, 0, states);
        values[0] = 0;
        double gain = 0;
        int[] at = new int[strides.length];
        for (int state = 0; state < states; state++) {
            double sum = costs[state] - gain;
            for (int server = 0; server < at.length; server++) {
                int stride = strides[server];
                int point = at[server];
                int row = row(state, server);
                int reach = reaches[state * at.length + server];
                int base = state - point * stride;
                for (int next = Math.min(point, points - BacklogAxis.STENCIL); next < reach; next++) {
                    sum += jumps[row + next] * values[base + next * stride];
                }
                double[] slope = slopes[server][point];
                sum -= (point > 0 ? slope[1] * values[state - stride] : 0)
                        + (point > 1 ? slope[2] * values[state - 2 * stride] : 0);
            }
            if (state == 0) {
                gain = sum;
            } else {
                values[state] = sum * inverseOutflows[state];
            }
            for (int server = 0; server < at.length && ++at[server] == points; server++) {
                at[server] = 0;
            }
        }
        values[0] = gain;
    }
}
