package io.usher.trace.cell;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One number per job, under each of the two ways to read the file. The second takes memory only if they differ. */
public final class TwoReadingColumn {
    private double[] first = new double[1024];
    private double @Nullable [] second;
    private int size;

    public void add(double[] values) {
        if (size == first.length) {
            first = Arrays.copyOf(first, size + size / 2);
            second = second == null ? null : Arrays.copyOf(second, first.length);
        }
        if (second == null && values[0] != values[1]) {
            second = first.clone();
        }
        if (second != null) {
            second[size] = values[1];
        }
        first[size++] = values[0];
    }

    public int size() {
        return size;
    }

    /** Whether the two ways give the same gaps, as they do for dates that all fall on one day. */
    public boolean sameGaps() {
        double[] other = second;
        return other == null
                || IntStream.range(0, size).allMatch(i -> Math.abs(other[i] - other[0] - (first[i] - first[0])) < 1e-3);
    }

    /** Hands the numbers over, and lets go of its own. */
    public double[] take(int way) {
        double[] values = Arrays.copyOf(way == 0 || second == null ? first : second, size);
        first = new double[0];
        second = null;
        return values;
    }
}
