package io.usher.value.counts;

import io.usher.value.table.BuildContext;
import java.util.Arrays;

/**
 * The distribution of the number of jobs that a busy exponential server finishes between two of its arrivals, as an
 * array of probabilities by that number. Negligible tails are cut off.
 */
final class DepartureDistributions {
    private DepartureDistributions() {}

    /** Between two of the arrivals that pass when each does so with this chance. */
    static double[] thinned(double[] perGap, double share, int length, BuildContext context) {
        if (share >= 1 - 1e-12) {
            return perGap;
        }
        context.spend((double) length * Math.min(length, perGap.length));
        double[] law = new double[length];
        for (int count = 0; count < length; count++) {
            double afterMiss = 0;
            for (int first = 1; first <= Math.min(count, perGap.length - 1); first++) {
                afterMiss += perGap[first] * law[count - first];
            }
            law[count] = ((count < perGap.length ? share * perGap[count] : 0) + (1 - share) * afterMiss)
                    / (1 - (1 - share) * perGap[0]);
        }
        return trimmed(law);
    }

    /** Over several gaps, by repeated doubling. */
    static double[] over(int gaps, double[] perGap, int length, BuildContext context) {
        if (gaps == 1) {
            return perGap;
        }
        double[] half = over(gaps / 2, perGap, length, context);
        double[] even = trimmed(convolved(half, half, length, context));
        return gaps % 2 == 0 ? even : trimmed(convolved(even, perGap, length, context));
    }

    /** The first entries of the convolution. */
    static double[] convolved(double[] law, double[] values, int length, BuildContext context) {
        context.spend((double) Math.min(length, law.length) * values.length);
        double[] result = new double[length];
        for (int shift = 0; shift < Math.min(length, law.length); shift++) {
            for (int i = 0; i < Math.min(values.length, length - shift); i++) {
                result[shift + i] += law[shift] * values[i];
            }
        }
        return result;
    }

    private static double[] trimmed(double[] law) {
        int length = law.length;
        while (length > 1 && law[length - 1] < 1e-20) {
            length--;
        }
        return Arrays.copyOf(law, length);
    }
}
