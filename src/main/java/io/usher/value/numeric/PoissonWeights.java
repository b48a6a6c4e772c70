package io.usher.value.numeric;

/** The Poisson probabilities that matter: a window around the mode, outside which they sum to under 1e-18. */
public final class PoissonWeights {
    private PoissonWeights() {}

    /** One past the last count that matters. */
    public static int end(double mean) {
        return (int) (mean + 9.5 * Math.sqrt(mean)) + (mean < 1e-3 ? 8 : 25);
    }

    /** P(count = k), for k from 0 to {@link #end}. */
    public static double[] of(double mean) {
        double[] weights = new double[end(mean)];
        add(mean, 1, weights, new double[weights.length]);
        return weights;
    }

    /**
     * Adds {@code weight} times the probabilities to {@code sum}. Ratios from the mode, then scaling to 1, need no
     * factorial and cannot underflow.
     */
    public static void add(double mean, double weight, double[] sum, double[] scratch) {
        int start = (int) Math.max(0, mean - 9.5 * Math.sqrt(mean));
        int mode = (int) mean;
        int end = end(mean);
        double total = 1;
        scratch[mode] = 1;
        for (int k = mode + 1; k < end; k++) {
            scratch[k] = scratch[k - 1] * (mean / k);
            total += scratch[k];
        }
        for (int k = mode - 1; k >= start; k--) {
            scratch[k] = scratch[k + 1] * ((k + 1) / mean);
            total += scratch[k];
        }
        double scale = weight / total;
        for (int k = start; k < end; k++) {
            sum[k] += scale * scratch[k];
        }
    }

    /** For each k, the sum of the weights after k. */
    public static double[] tails(double[] weights) {
        double[] tails = new double[weights.length];
        for (int k = weights.length - 2; k >= 0; k--) {
            tails[k] = tails[k + 1] + weights[k + 1];
        }
        return tails;
    }
}
