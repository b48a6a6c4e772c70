package io.usher.value.roundrobin;

import io.usher.value.TurnPattern;
import io.usher.value.numeric.PoissonWeights;
import io.usher.value.table.BuildContext;
import java.util.Arrays;

/**
 * P: how a server's phase in a rotation moves on with one arrival, if the busy period of a job that joins is skipped.
 * It is skipped because the backlog is back where it was when that period ends, so only the phase has changed. An
 * arrival for another server moves it on by one. One for this server moves it on by one and then by G, the matrix of
 * the phase at the end of that job's busy period.
 *
 * <p>G solves G = Σ a_k·P^k, where a_k is the chance of k arrivals at the rotation during one service time. The
 * iteration converges for a load below 1. Only the rows for the server's turns are dense, so only they are stored.
 */
final class PhaseTransitionMatrix {
    private static final double SETTLED = 1e-14;
    private static final double CONVERGED = 1e-13;

    /** Rounding keeps some systems from converging further. */
    private static final double NOISE = 1e-10;

    private final TurnPattern pattern;
    private final int[] turns;
    private final double[][] rows;

    /** @param arrivals a_k, the chance of k arrivals at the rotation during one service time */
    PhaseTransitionMatrix(TurnPattern pattern, double[] arrivals, BuildContext context) {
        this.pattern = pattern;
        turns = pattern.turns();
        rows = new double[turns.length][pattern.period()];
        for (double[] row : rows) {
            Arrays.fill(row, 1.0 / row.length);
        }
        double[] beyond = PoissonWeights.tails(arrivals);
        double change = 1;
        double before;
        do {
            before = change;
            change = 0;
            for (int turn = 0; turn < turns.length; turn++) {
                double[] row = afterOneService(pattern.next(turns[turn]), arrivals, beyond, context);
                change = Math.max(change, distance(row, rows[turn]));
                rows[turn] = row;
            }
        } while (change > CONVERGED && (change > NOISE || change < before));
    }

    /** One row of Σ a_k P^k. Once the row of P^k has settled, the rest of the sum is a multiple of it. */
    private double[] afterOneService(int phase, double[] arrivals, double[] beyond, BuildContext context) {
        double[] sum = new double[pattern.period()];
        double[] row = new double[sum.length];
        double[] next = new double[sum.length];
        row[phase] = 1;
        for (int k = 0; k < arrivals.length; k++) {
            context.spend(steps());
            advance(row, next);
            boolean settled = k % 8 == 0 && distance(row, next) < SETTLED;
            addTo(sum, settled ? arrivals[k] + beyond[k] : arrivals[k], row);
            if (settled) {
                break;
            }
            double[] spare = row;
            row = next;
            next = spare;
        }
        double total = Arrays.stream(sum).sum();
        Arrays.setAll(sum, i -> sum[i] / total);
        return sum;
    }

    /** result = row·P. */
    private void advance(double[] row, double[] result) {
        System.arraycopy(row, 0, result, 1, row.length - 1);
        for (int turn : turns) {
            result[pattern.next(turn)] = 0;
        }
        for (int turn = 0; turn < turns.length; turn++) {
            addTo(result, row[turns[turn]], rows[turn]);
        }
    }

    /** result = P·column. */
    void apply(double[] column, double[] result) {
        System.arraycopy(column, 1, result, 0, column.length - 1);
        for (int turn = 0; turn < turns.length; turn++) {
            double sum = 0;
            for (int i = 0; i < column.length; i++) {
                sum += rows[turn][i] * column[i];
            }
            result[turns[turn]] = sum;
        }
    }

    /** The arithmetic steps in one product with P. */
    double steps() {
        return 20 + pattern.period() * (1.0 + turns.length);
    }

    static void addTo(double[] sum, double weight, double[] values) {
        for (int i = 0; i < sum.length; i++) {
            sum[i] += weight * values[i];
        }
    }

    private static double distance(double[] one, double[] other) {
        double sum = 0;
        for (int i = 0; i < one.length; i++) {
            sum += Math.abs(one[i] - other[i]);
        }
        return sum;
    }
}
