package io.usher.model.distribution;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Distinct values in rising order, each with a positive probability. */
public final class PointMasses {
    private final double[] values;
    private final double[] probabilities;
    /** P(X ≥ value i), with a closing 0. */
    private final double[] tails;

    private final double mean;

    /** Merges equal values, drops those of weight 0, and scales the weights to sum to 1. */
    PointMasses(double[] given, IntToDoubleFunction weight) {
        // Adding 0 turns -0.0 into 0.0, which would otherwise count as a value of its own.
        values = IntStream.range(0, given.length)
                .filter(i -> weight.applyAsDouble(i) > 0)
                .mapToDouble(i -> given[i] + 0.0)
                .sorted()
                .distinct()
                .toArray();
        probabilities = new double[values.length];
        for (int i = 0; i < given.length; i++) {
            if (weight.applyAsDouble(i) > 0) {
                probabilities[Arrays.binarySearch(values, given[i] + 0.0)] += weight.applyAsDouble(i);
            }
        }
        double total = Arrays.stream(probabilities).sum();
        tails = new double[values.length + 1];
        for (int i = values.length - 1; i >= 0; i--) {
            tails[i] = tails[i + 1] + probabilities[i];
            probabilities[i] /= total;
        }
        Arrays.setAll(tails, i -> Math.min(1, tails[i] / total));
        mean = IntStream.range(0, values.length)
                .mapToDouble(i -> values[i] * probabilities[i])
                .sum();
    }

    public int size() {
        return values.length;
    }

    public double value(int index) {
        return values[index];
    }

    public double probability(int index) {
        return probabilities[index];
    }

    /** The index of the first value that is at least {@code x}. */
    public int ceiling(double x) {
        int found = Arrays.binarySearch(values, x + 0.0);
        return found >= 0 ? found : -found - 1;
    }

    double mean() {
        return mean;
    }

    /** P(X > x). */
    public double survival(double x) {
        return tails[ceiling(Math.nextUp(x))];
    }

    /** The largest value whose P(X ≥ value) exceeds {@code p}. */
    double inverseSurvival(double p) {
        int low = 0;
        int high = values.length - 1;
        while (low < high) {
            int middle = (low + high + 1) >>> 1;
            if (tails[middle] > p) {
                low = middle;
            } else {
                high = middle - 1;
            }
        }
        return values[low];
    }
}
