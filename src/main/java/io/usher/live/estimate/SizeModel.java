package io.usher.live.estimate;

import io.usher.model.validation.InvalidInputException;
import java.util.stream.DoubleStream;

/** The work in one class of jobs: a moving mean and, where the hint predicts, a least-squares line in the hint. */
final class SizeModel {
    /** Evidence fades over this many jobs, which leaves the mean of exponential sizes good to 3%. */
    private static final int MEMORY = 500;

    /** One job moves a settled mean by at most this share, so that a stray giant is soon forgotten. */
    private static final double LARGEST_STEP = 0.1;

    /** An error counts as at most a factor of e³, or 20. */
    private static final double LARGEST_LOG_ERROR = 3;

    /** A line through fewer points fits by chance too often. */
    private static final int SAMPLES_FOR_A_SLOPE = 8;

    private long samples;
    private double mean;
    private long hinted;
    private double largestHint;
    private double meanHint;
    private double meanHinted;
    private double hintVariance;
    private double workVariance;
    private double covariance;

    /** The mean of log(work / prediction). */
    private double logBias;

    /** The mean of (work / prediction)². It starts at that of exponential sizes. */
    private double square = 2;

    /** All that a model has learned, to keep across a restart. */
    record Saved(
            long samples,
            double mean,
            double logBias,
            double square,
            long hinted,
            double largestHint,
            double meanHint,
            double meanHinted,
            double hintVariance,
            double workVariance,
            double covariance) {
        Saved {
            boolean sound = samples >= 0
                    && hinted >= 0
                    && (samples == 0 || mean > 0)
                    && (hinted == 0 || meanHinted > 0)
                    && DoubleStream.of(
                                    mean,
                                    logBias,
                                    square,
                                    largestHint,
                                    meanHint,
                                    meanHinted,
                                    hintVariance,
                                    workVariance,
                                    covariance)
                            .allMatch(Double::isFinite);
            if (!sound) {
                throw new InvalidInputException("", "has figures that no jobs could give", "Delete the file");
            }
        }
    }

    Saved save() {
        return new Saved(
                samples,
                mean,
                logBias,
                square,
                hinted,
                largestHint,
                meanHint,
                meanHinted,
                hintVariance,
                workVariance,
                covariance);
    }

    void restore(Saved saved) {
        samples = saved.samples;
        mean = saved.mean;
        logBias = saved.logBias;
        square = saved.square;
        hinted = saved.hinted;
        largestHint = saved.largestHint;
        meanHint = saved.meanHint;
        meanHinted = saved.meanHinted;
        hintVariance = saved.hintVariance;
        workVariance = saved.workVariance;
        covariance = saved.covariance;
    }

    long samples() {
        return samples;
    }

    double mean() {
        return mean;
    }

    /** A slope is used only if it stands three standard errors above 0, and only over the hints that were seen. */
    double predict(double hint) {
        double explained = covariance * covariance / (hintVariance * workVariance);
        if (Double.isNaN(hint)
                || hinted < SAMPLES_FOR_A_SLOPE
                || !(covariance > 0 && explained * (double) Math.min(hinted, MEMORY) > 9)) {
            return mean;
        }
        double believed = Math.min(hint, largestHint);
        double slope = covariance / hintVariance;
        double base = meanHinted - slope * meanHint;
        return Math.max(meanHinted / 1000, base >= 0 ? base + slope * believed : meanHinted * believed / meanHint);
    }

    /** What to add to the log of a prediction to get that of a typical job, which a few huge ones do not move. */
    double logBias() {
        return logBias;
    }

    /** The standard deviation of the log, for the lognormal law that has the same relative error. */
    double noise() {
        return Math.sqrt(Math.log(Math.max(1.01, square)));
    }

    /** The log of this work over the prediction for it, within bounds. It is 0 for the first job. */
    double logError(double hint, double work) {
        return samples == 0
                ? 0
                : Math.max(-LARGEST_LOG_ERROR, Math.min(LARGEST_LOG_ERROR, Math.log(work / predict(hint))));
    }

    void add(double hint, double work) {
        double error = logError(hint, work);
        double before = samples == 0 ? work : predict(hint);
        double meanBefore = mean;
        double weight = weight(++samples);
        // The first few jobs may move the mean further, since it then rests on little.
        double bounded =
                Math.min(work, Math.max(before, mean) * (1 + Math.max(LARGEST_STEP, 4.0 / (double) samples) / weight));
        mean += weight * (bounded - mean);
        if (!Double.isNaN(hint)) {
            addToLine(hinted == 0 ? hint : Math.min(hint, 2 * largestHint + 1), bounded);
        }
        // The typical size follows the logs alone, however far this job has moved the mean.
        logBias += weight * (error - logBias) - (samples > 1 && before == meanBefore ? Math.log(mean / meanBefore) : 0);
        square += Math.min(weight, 0.2) * (1 + Math.min(100, Math.pow(work / before - 1, 2)) - square);
    }

    private void addToLine(double hint, double work) {
        double share = weight(++hinted);
        double hintGap = hint - meanHint;
        double workGap = work - meanHinted;
        largestHint = Math.max(hint, largestHint * (1 - 0.1 / MEMORY));
        meanHint += share * hintGap;
        meanHinted += share * workGap;
        hintVariance = (1 - share) * (hintVariance + share * hintGap * hintGap);
        workVariance = (1 - share) * (workVariance + share * workGap * workGap);
        covariance = (1 - share) * (covariance + share * hintGap * workGap);
    }

    /** The first samples fade sooner than in a plain mean, since the speeds were not known then. */
    static double weight(long count) {
        return Math.max(1.0 / MEMORY, 1.5 / ((double) count + 0.5));
    }
}
