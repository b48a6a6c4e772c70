package io.usher.model.state;

import org.apache.commons.numbers.gamma.Erfcx;

/** What is left of a job whose service time was only estimated. */
public final class RemainingWork {
    private RemainingWork() {}

    /**
     * E[X − t | X > t] for a lognormal X. An overdue job therefore never looks finished.
     *
     * @param estimate the mean of X
     * @param served t, the service that it has had
     * @param noise the standard deviation of log X; 0 if the estimate is exact
     */
    public static double expected(double estimate, double served, double noise) {
        double z = noise == 0 || estimate == 0
                ? Double.NEGATIVE_INFINITY
                : Math.log(served / estimate) / noise + noise / 2;
        if (!(z > -6)) {
            return estimate > served ? estimate - served : 0;
        }
        return served * (Erfcx.value((z - noise) / Math.sqrt(2)) / Erfcx.value(z / Math.sqrt(2)) - 1);
    }
}
