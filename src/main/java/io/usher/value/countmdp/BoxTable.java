package io.usher.value.countmdp;

import io.usher.value.table.PrecomputedTable;
import java.util.List;
import java.util.Map;

/** A value function on a box: the cost to later jobs, just after an arrival. */
public final class BoxTable implements PrecomputedTable {
    private final BoxStateSpace stateSpace;
    private final double[] values;
    private final Figures figures;

    /**
     * Means per job. One that was not computed is NaN.
     *
     * @param rounds the mean cost after each round of policy iteration, from that of the first rule
     * @param rules the mean cost of plain rules on the same box
     */
    public record Figures(
            double cost, double waiting, double response, List<Double> rounds, Map<String, Double> rules) {}

    BoxTable(BoxStateSpace stateSpace, double[] values, Figures figures) {
        this.stateSpace = stateSpace;
        this.values = values;
        this.figures = figures;
    }

    public BoxStateSpace stateSpace() {
        return stateSpace;
    }

    public double value(int state) {
        return values[state];
    }

    public Figures figures() {
        return figures;
    }

    @Override
    public long bytes() {
        return 8L * values.length + 1000;
    }
}
