package io.usher.policy.basis;

import io.usher.model.validation.Limits;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.stream.IntStream;

/** How many turns each server gets in one period of a weighted rotation. */
final class WeightedTurnCounts {
    private static final double EXACT = 1e-9;
    private static final double CLOSE = 0.01;

    private WeightedTurnCounts() {}

    /**
     * The shortest period that gives the shares exactly; if that is past the limits, the shortest that gives each
     * within 1%; and failing that, the closest.
     *
     * @param needsValues whether the tighter limits of a rotation with value functions hold
     */
    static int[] of(List<Double> shares, boolean needsValues) {
        int used = (int) shares.stream().filter(share -> share > 0).count();
        int[] counts = shares.stream().mapToInt(share -> share > 0 ? 1 : 0).toArray();
        int[] best = counts.clone();
        double bestError = Double.POSITIVE_INFINITY;
        // Each pattern needs a table that grows with the square of the period, so an inexact one stays modest.
        double longestInexact = needsValues ? Math.max(2 * used, 600 / Math.sqrt(used)) : Limits.SEQUENCE;
        // Webster's method: each further turn goes to the server with the most share per turn.
        PriorityQueue<Integer> next = new PriorityQueue<>(
                Comparator.<Integer>comparingDouble(server -> (counts[server] + 0.5) / shares.get(server))
                        .thenComparingInt(server -> server));
        IntStream.range(0, counts.length).filter(server -> counts[server] > 0).forEach(next::add);
        for (int period = used; period <= (needsValues ? Limits.VALUED_SEQUENCE : Limits.SEQUENCE); period++) {
            double error = error(shares, counts, period);
            if (error < EXACT) {
                return counts;
            }
            if (error < bestError && bestError > CLOSE && period <= longestInexact) {
                best = counts.clone();
                bestError = error;
            }
            int server = next.remove();
            counts[server]++;
            next.add(server);
            if (needsValues && counts[server] > Limits.VALUED_TURNS) {
                break;
            }
        }
        return best;
    }

    /** The largest error of a share, as a fraction of it. */
    private static double error(List<Double> shares, int[] counts, int period) {
        return IntStream.range(0, counts.length)
                .filter(server -> counts[server] > 0)
                .mapToDouble(server -> Math.abs(counts[server] / (period * shares.get(server)) - 1))
                .max()
                .orElseThrow();
    }
}
