package io.usher.value.backlogmdp;

import io.usher.value.SteadyStateMeans;
import io.usher.value.table.PrecomputedTable;
import java.util.function.ToDoubleFunction;

/** The optimal value of any backlogs: the cost of all the jobs to come, less their mean. */
public final class GridTable implements PrecomputedTable {
    private final BacklogAxis[] axes;
    private final double[] values;
    private final SteadyStateMeans means;

    /** @param values with the first server's backlog varying fastest */
    GridTable(BacklogAxis[] axes, double[] values, SteadyStateMeans means) {
        this.axes = axes;
        this.values = values;
        this.means = means;
    }

    /** With the means that ever finer grids would tend to, their error being of the second order (Richardson). */
    GridTable extrapolatedFrom(GridTable coarse) {
        double gain = 1 / (Math.pow((points() - 1.0) / (coarse.points() - 1), 2) - 1);
        ToDoubleFunction<ToDoubleFunction<SteadyStateMeans>> limit = mean ->
                mean.applyAsDouble(means) + gain * (mean.applyAsDouble(means) - mean.applyAsDouble(coarse.means));
        return new GridTable(
                axes,
                values,
                new SteadyStateMeans(
                        1,
                        limit.applyAsDouble(SteadyStateMeans::cost),
                        Math.max(0, limit.applyAsDouble(SteadyStateMeans::waiting)),
                        limit.applyAsDouble(SteadyStateMeans::service)));
    }

    /** Per job. */
    public SteadyStateMeans means() {
        return means;
    }

    public int points() {
        return axes[0].points.length;
    }

    /** The largest backlog of this server on the grid. */
    public double end(int server) {
        return axes[server].end();
    }

    /** A reader for one thread. */
    public ToDoubleFunction<double[]> reader() {
        double[] weights = new double[BacklogAxis.STENCIL * axes.length];
        int[] firsts = new int[axes.length];
        return backlogs -> {
            double beyond = 0;
            for (int server = 0; server < axes.length; server++) {
                firsts[server] = axes[server].stencil(backlogs[server], weights, BacklogAxis.STENCIL * server);
                beyond += axes[server].beyond(backlogs[server]);
            }
            return beyond + blend(axes.length - 1, 0, firsts, weights);
        };
    }

    private double blend(int server, int index, int[] firsts, double[] weights) {
        double sum = 0;
        for (int k = 0; k < BacklogAxis.STENCIL; k++) {
            int next = index * points() + firsts[server] + k;
            sum += weights[BacklogAxis.STENCIL * server + k]
                    * (server == 0 ? values[next] : blend(server - 1, next, firsts, weights));
        }
        return sum;
    }

    @Override
    public long bytes() {
        return 8L * values.length + 4096;
    }
}
