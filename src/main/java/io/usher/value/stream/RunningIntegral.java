package io.usher.value.stream;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.hipparchus.analysis.solvers.BrentSolver;

/** A rising function, tabulated: a polynomial on each panel and a jump at each edge. A look-up is a binary search. */
public final class RunningIntegral {
    private final double[] edges;
    private final int order;
    private final double[] coefficients;

    /** The integral up to each edge, its jump included. */
    private final double[] through;

    /** The integral from each edge on, its jump included. Summed from the top, so that a huge head costs no digits. */
    private final double[] onward;

    RunningIntegral(double[] edges, double[] jumps, DoubleUnaryOperator density, GaussRule rule) {
        this.edges = edges;
        order = rule.order();
        coefficients = new double[edges.length * order];
        double[] values = new double[order];
        for (int i = 0; i + 1 < edges.length; i++) {
            double width = edges[i + 1] - edges[i];
            for (int k = 0; k < order; k++) {
                values[k] = width * density.applyAsDouble(edges[i] + width * rule.node(k));
            }
            System.arraycopy(rule.antiderivative(values), 0, coefficients, i * order, order);
        }
        through = new double[edges.length];
        onward = new double[edges.length + 1];
        for (int i = 0; i < edges.length; i++) {
            through[i] = (i == 0 ? 0 : through[i - 1] + within(i - 1, 1)) + jumps[i];
            int j = edges.length - 1 - i;
            onward[j] = onward[j + 1] + within(j, 1) + jumps[j];
        }
    }

    /** A step function with these jumps at these rising points. */
    public static RunningIntegral steps(double[] points, double[] jumps) {
        return new RunningIntegral(points, jumps, x -> 0, GaussRule.MIDPOINT);
    }

    static long bytes(int edges, GaussRule rule) {
        return 8L * edges * (3 + rule.order());
    }

    public long bytes() {
        return 8L * edges.length * (3 + order);
    }

    public double total() {
        return onward[0];
    }

    /** Over everything less than x. */
    public double below(double x) {
        int panel = panelBefore(x);
        return panel < 0 ? 0 : through[panel] + within(panel, fraction(panel, x));
    }

    /** Over everything up to and including x. */
    public double through(double x) {
        int edge = Arrays.binarySearch(edges, x + 0.0);
        return edge >= 0 ? through[edge] : below(x);
    }

    /** Over x and everything above it. */
    public double from(double x) {
        int panel = panelBefore(x);
        return panel < 0 ? onward[0] : onward[panel + 1] + (within(panel, 1) - within(panel, fraction(panel, x)));
    }

    /** The boundary that has this much of the integral below it. It shares a jump if it must. */
    public SizeBoundary inverse(double amount) {
        double slack = 1e-12 * total();
        int found = Arrays.binarySearch(through, amount - slack);
        int edge = Math.min(edges.length - 1, found >= 0 ? found : -found - 1);
        double before = below(edges[edge]);
        if (amount >= through[edge] - slack) {
            return new SizeBoundary(edges[edge], 1);
        }
        if (amount >= before - slack) {
            return new SizeBoundary(edges[edge], Math.max(0, (amount - before) / (through[edge] - before)));
        }
        int panel = edge - 1;
        double share =
                new BrentSolver(1e-14, 1e-15, 0).solve(1000, s -> through[panel] + within(panel, s) - amount, 0, 1);
        return new SizeBoundary(edges[panel] + share * (edges[edge] - edges[panel]), 0);
    }

    /** The last edge that is less than x, or −1. */
    private int panelBefore(double x) {
        int found = Arrays.binarySearch(edges, x + 0.0);
        return found >= 0 ? found - 1 : -found - 2;
    }

    private double fraction(int panel, double x) {
        return panel + 1 < edges.length ? (x - edges[panel]) / (edges[panel + 1] - edges[panel]) : 0;
    }

    private double within(int panel, double fraction) {
        double sum = 0;
        for (int k = order - 1; k >= 0; k--) {
            sum = (sum + coefficients[panel * order + k]) * fraction;
        }
        return sum;
    }
}
