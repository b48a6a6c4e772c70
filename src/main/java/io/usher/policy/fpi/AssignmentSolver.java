package io.usher.policy.fpi;

import java.util.Arrays;

/**
 * The square assignment problem, by shortest augmenting paths (Jonker and Volgenant, 1987). It is written here because
 * libraries solve from scratch in O(n³), while a decision needs n more solutions with one row changed, at O(n²) each.
 */
final class AssignmentSolver {
    private static final int FREE = -1;

    private final double[][] costs;
    private final double[] prices;
    private final int[] columns;
    private final int[] rows;
    private final double[] distances;
    private final int[] reachedFrom;

    /** The columns in a search: first those that are still open, and then those whose distance is final. */
    private final int[] order;

    private int open;

    AssignmentSolver(int size) {
        costs = new double[size][];
        prices = new double[size];
        columns = new int[size];
        rows = new int[size];
        distances = new double[size];
        reachedFrom = new int[size];
        order = new int[size];
    }

    /** The costs must be finite. */
    void solve(double[][] matrix) {
        System.arraycopy(matrix, 0, costs, 0, costs.length);
        Arrays.fill(prices, 0);
        Arrays.fill(rows, FREE);
        for (int row = 0; row < costs.length; row++) {
            augment(row);
        }
    }

    /** Solves a solved problem again with other costs in one row. False if those leave no finite solution. */
    boolean solveFrom(AssignmentSolver solved, int row, double[] rowCosts) {
        System.arraycopy(solved.costs, 0, costs, 0, costs.length);
        System.arraycopy(solved.prices, 0, prices, 0, costs.length);
        System.arraycopy(solved.columns, 0, columns, 0, costs.length);
        System.arraycopy(solved.rows, 0, rows, 0, costs.length);
        costs[row] = rowCosts;
        rows[columns[row]] = FREE;
        return augment(row);
    }

    int columnOf(int row) {
        return columns[row];
    }

    /** Dijkstra's search on the reduced costs, from an unassigned row to the nearest free column. */
    private boolean augment(int start) {
        Arrays.fill(distances, Double.POSITIVE_INFINITY);
        Arrays.setAll(order, column -> column);
        open = order.length;
        int row = start;
        int nearest = FREE;
        double offset = 0;
        while (row != FREE) {
            nearest = relax(row, offset);
            if (nearest == FREE) {
                return false;
            }

            row = rows[nearest];
            offset = row == FREE ? 0 : distances[nearest] - (costs[row][nearest] - prices[nearest]);
        }
        for (int i = open; i < order.length; i++) {
            prices[order[i]] += distances[order[i]] - distances[nearest];
        }
        int column = nearest;
        while (row != start) {
            row = reachedFrom[column];
            int left = columns[row];
            rows[column] = row;
            columns[row] = column;
            column = left;
        }
        return true;
    }

    /** Shortens the paths that go through this row, and closes the nearest open column: a free one, among equals. */
    private int relax(int row, double offset) {
        double[] rowCosts = costs[row];
        int nearest = FREE;
        double least = Double.POSITIVE_INFINITY;
        for (int i = 0; i < open; i++) {
            int column = order[i];
            double distance = offset + (rowCosts[column] - prices[column]);
            if (distance < distances[column]) {
                distances[column] = distance;
                reachedFrom[column] = row;
            } else {
                distance = distances[column];
            }
            if (distance <= least
                    && (distance < least
                            || (nearest != FREE && rows[column] == FREE && rows[order[nearest]] != FREE))) {
                least = distance;
                nearest = i;
            }
        }
        if (nearest == FREE) {
            return FREE;
        }
        int column = order[nearest];
        order[nearest] = order[--open];
        order[open] = column;
        return column;
    }
}
