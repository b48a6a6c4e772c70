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
    private final boolean[] done;

    AssignmentSolver(int size) {
        costs = new double[size][];
        prices = new double[size];
        columns = new int[size];
        rows = new int[size];
        distances = new double[size];
        reachedFrom = new int[size];
        done = new boolean[size];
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
        Arrays.fill(done, false);
        int row = start;
        int nearest = FREE;
        double offset = 0;
        while (row != FREE) {
            nearest = relax(row, offset);
            if (nearest == FREE) {
                return false;
            }
            done[nearest] = true;
            row = rows[nearest];
            offset = row == FREE ? 0 : distances[nearest] - (costs[row][nearest] - prices[nearest]);
        }
        for (int column = 0; column < prices.length; column++) {
            prices[column] += done[column] ? distances[column] - distances[nearest] : 0;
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

    /** Shortens the paths that go through this row, and gives the nearest open column: a free one, among equals. */
    private int relax(int row, double offset) {
        double[] rowCosts = costs[row];
        int nearest = FREE;
        double least = Double.POSITIVE_INFINITY;
        for (int column = 0; column < prices.length; column++) {
            if (!done[column]) {
                double distance = offset + (rowCosts[column] - prices[column]);
                if (distance < distances[column]) {
                    distances[column] = distance;
                    reachedFrom[column] = row;
                }
                if (distances[column] < least
                        || (nearest != FREE
                                && distances[column] == least
                                && rows[column] == FREE
                                && rows[nearest] != FREE)) {
                    least = distances[column];
                    nearest = column;
                }
            }
        }
        return nearest;
    }
}
