package io.usher.live;

/** The work in one class of jobs: a line in the size hint, by least squares that forget. */
final class SizeModel {
    private static final int MEMORY = 500;
    private static final int SAMPLES_FOR_A_SLOPE = 5;

    private long samples;
    private double mean;
    private long hinted;
    private double meanHint;
    private double meanHinted;
    private double hintVariance;
    private double workVariance;
    private double covariance;

    /** Of work over its prediction: the mean of the log, and the mean square. */
    private double logBias;

    private double square = 2;

    long samples() {
        return samples;
    }

    double mean() {
        return mean;
    }

    /** A slope is used only if it stands two standard errors above 0. */
    double predict(double hint) {
        double explained = covariance * covariance / (hintVariance * workVariance);
        if (Double.isNaN(hint)
                || hinted < SAMPLES_FOR_A_SLOPE
                || !(covariance > 0 && explained * (double) Math.min(hinted, MEMORY) > 4)) {
            return mean;
        }
        double slope = covariance / hintVariance;
        double base = meanHinted - slope * meanHint;
        return Math.max(meanHinted / 1000, base >= 0 ? base + slope * hint : meanHinted * hint / meanHint);
    }

    /** The log of a typical job's work, which a few huge ones do not move. */
    double typical(double hint) {
        return Math.log(predict(hint)) + logBias;
    }

    /** That of the lognormal law with the same relative error. */
    double noise() {
        return Math.sqrt(Math.log(Math.max(1.01, square)));
    }

    void add(double hint, double work) {
        double before = samples == 0 ? 0 : typical(hint);
        double weight = weight(++samples);
        double old = samples == 1 ? work : predict(hint);
        mean += weight * (work - mean);
        if (!Double.isNaN(hint)) {
            double share = weight(++hinted);
            double dx = hint - meanHint;
            double dy = work - meanHinted;
            meanHint += share * dx;
            meanHinted += share * dy;
            hintVariance = (1 - share) * (hintVariance + share * dx * dx);
            workVariance = (1 - share) * (workVariance + share * dy * dy);
            covariance = (1 - share) * (covariance + share * dx * dy);
        }
        // The typical size follows the logs alone, however far this job has moved the mean.
        logBias = before + weight * (Math.log(work) - before) - Math.log(predict(hint));
        square += Math.min(weight, 0.2) * (1 + Math.min(100, Math.pow(work / old - 1, 2)) - square);
    }

    /** The first samples fade sooner than in a plain mean, since the speeds were not known then. */
    private static double weight(long count) {
        return Math.max(1.0 / MEMORY, 1.5 / ((double) count + 0.5));
    }
}
