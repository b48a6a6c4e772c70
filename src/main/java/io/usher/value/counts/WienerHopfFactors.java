package io.usher.value.counts;

import io.usher.value.table.BuildContext;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;

/**
 * Solves Howard's equations for G/M/1 without the loss of digits that the recursion in the D/M/1 paper (section II-A)
 * suffers in long queues.
 *
 * <p>The counts that successive arrivals find are a random walk that rises by at most one at a step. Two factors
 * describe it. The ascent R is the expected number of visits one level up before the walk is back at or below its
 * start. The descent L_j is the chance that it is then j lower. Both are matrices over the server's turns in a
 * rotation, and plain numbers if the turns are evenly spaced. They converge only for a load below 1.
 *
 * <p>Let c(n) be the cost of a job that finds n others. The extra cost of one more job at the count n is then d(n) =
 * Σ_k R^k·(c(n + k + 1) − c(n + k)) + Σ_j L_j·d(n − j). The first sum is what the walk collects before it is back down,
 * and the second is what follows from where it lands.
 */
final class WienerHopfFactors {
    private final List<double[]> departures;
    private final int turns;
    private final int longest;
    private final RealMatrix identity;
    private final RealMatrix ascent;
    private final RealMatrix[] descents;

    /** @param departures for each turn, the law of the departures until the next */
    WienerHopfFactors(List<double[]> departures, BuildContext context) {
        this.departures = departures;
        turns = departures.size();
        longest = Math.max(
                2, departures.stream().mapToInt(law -> law.length).max().orElseThrow());
        identity = MatrixUtils.createRealIdentityMatrix(turns);
        context.requireRoom(longest * (100 + 8L * turns * turns));
        descents = new RealMatrix[longest - 1];
        RealMatrix guess = MatrixUtils.createRealMatrix(turns, turns);
        double change;
        do {
            context.spend(longest * (200 + Math.pow(turns, 3)));
            RealMatrix descent = MatrixUtils.createRealMatrix(turns, turns);
            for (int drop = longest - 2; drop >= 0; drop--) {
                descent = withStep(guess.multiply(descent), drop + 1);
                descents[drop] = descent;
            }
            RealMatrix next =
                    withStep(MatrixUtils.createRealMatrix(turns, turns), 0).multiply(visits(descent));
            change = next.subtract(guess).getNorm1();
            guess = next;
        } while (change > 4e-16 * turns * guess.getNorm1());
        ascent = guess;
    }

    /** Adds the chances of exactly this many departures before the next turn. */
    private RealMatrix withStep(RealMatrix matrix, int count) {
        for (int turn = 0; turn < turns; turn++) {
            matrix.addToEntry(
                    turn,
                    (turn + 1) % turns,
                    count < departures.get(turn).length ? departures.get(turn)[count] : 0);
        }
        return matrix;
    }

    private RealMatrix visits(RealMatrix step) {
        return new LUDecomposition(identity.subtract(step), Double.MIN_NORMAL)
                .getSolver()
                .getInverse();
    }

    /** The mean count that an arrival finds. */
    double meanFound() {
        return Arrays.stream(ascent.multiply(visits(ascent)).getData())
                        .flatMapToDouble(Arrays::stream)
                        .sum()
                / turns;
    }

    /** What a job that joins an empty queue costs later ones, on average over the turns, given the {@link #rises}. */
    double meanRise(double[][] rises) {
        return IntStream.range(0, turns)
                .mapToDouble(turn -> departures.get(turn)[0] * rises[(turn + 1) % turns][0])
                .average()
                .orElseThrow();
    }

    /**
     * By turn and count: what one more job costs the arrival and all later ones. Each is the sum of the rises in c(n)
     * along the walk until it falls below 0, so no term cancels another and no error grows with the count.
     *
     * @param costs c(n), which goes on with {@code slope}
     */
    double[][] rises(double[] costs, double slope, int counts, BuildContext context) {
        context.spend((double) counts * Math.min(counts, longest) * (10.0 + turns * turns));
        double[][] climbing = new double[costs.length][];
        climbing[costs.length - 1] = visits(ascent)
                .operate(DoubleStream.generate(() -> slope).limit(turns).toArray());
        for (int count = costs.length - 2; count >= 0; count--) {
            double rise = costs[count + 1] - costs[count];
            climbing[count] = Arrays.stream(ascent.operate(climbing[count + 1]))
                    .map(above -> above + rise)
                    .toArray();
        }
        RealMatrix returns = visits(descents[0]);
        double[][][] drops =
                Stream.of(descents).limit(counts).map(RealMatrix::getData).toArray(double[][][]::new);
        double[][] rises = new double[turns][counts];
        for (int count = 0; count < counts; count++) {
            double[] sum = climbing[Math.min(count, costs.length - 1)].clone();
            for (int drop = 1; drop <= Math.min(count, drops.length - 1); drop++) {
                for (int from = 0; from < turns; from++) {
                    for (int to = 0; to < turns; to++) {
                        sum[from] += drops[drop][from][to] * rises[to][count - drop];
                    }
                }
            }
            double[] rise = returns.operate(sum);
            for (int turn = 0; turn < turns; turn++) {
                rises[turn][count] = rise[turn];
            }
        }
        return rises;
    }
}
