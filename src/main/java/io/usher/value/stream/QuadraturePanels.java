package io.usher.value.stream;

import java.util.stream.DoubleStream;
import org.apache.commons.statistics.distribution.ContinuousDistribution;
import org.apache.commons.statistics.distribution.NormalDistribution;

/** Cuts the support of a continuous law into panels on which a short Gauss rule is exact to about 12 digits. */
final class QuadraturePanels {
    private static final NormalDistribution NORMAL = NormalDistribution.of(0, 1);
    private static final double SCORE_STEP = 0.5;
    private static final int STEPS_DOWN = 18;

    /** Out to a tail of 1e-57, since heavy tails hold much of the second moment far out. */
    private static final int STEPS_UP = 32;

    private static final double WIDEST_RATIO = 1.5;
    private static final double LOWEST_OVER_MEAN = 1e-18;

    private QuadraturePanels() {}

    /** Rising, positive edges: quantiles at even normal scores, with more between any that are far apart. */
    static double[] edges(ContinuousDistribution law) {
        double floor = Math.max(law.getSupportLowerBound(), LOWEST_OVER_MEAN * law.getMean());
        DoubleStream.Builder edges = DoubleStream.builder();
        double last = law.getSupportLowerBound() > 0
                ? law.getSupportLowerBound()
                : Math.max(floor, quantile(law, -STEPS_DOWN));
        edges.add(last);
        for (int step = 1 - STEPS_DOWN; step <= STEPS_UP; step++) {
            double next = quantile(law, step);
            if (next > last) {
                int pieces = (int) Math.ceil(Math.log(next / last) / Math.log(WIDEST_RATIO));
                for (int i = 1; i < pieces; i++) {
                    edges.add(last * Math.pow(next / last, (double) i / pieces));
                }
                edges.add(next);
                last = next;
            }
        }
        return edges.build().toArray();
    }

    private static double quantile(ContinuousDistribution law, int step) {
        double tail = NORMAL.survivalProbability(Math.abs(step) * SCORE_STEP);
        return step < 0 ? law.inverseCumulativeProbability(tail) : law.inverseSurvivalProbability(tail);
    }
}
