package io.usher.live.estimate;

import io.usher.model.validation.InvalidInputException;

/**
 * The work in one class of jobs: a moving mean and, where the hint predicts, a least-squares line in the hint. It is
 * immutable, so that jobs can be estimated while it learns, and it is stored as it is.
 *
 * @param logBias what to add to the log of a prediction to get that of a typical job, which huge ones do not move
 * @param square the mean of (work / prediction)²
 * @param hinted the jobs that had a hint, which all the later figures are of
 */
record SizeModel(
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
    /** It starts with the spread of exponential sizes. */
    static final SizeModel EMPTY = new SizeModel(0, 0, 0, 2, 0, 0, 0, 0, 0, 0, 0);

    /** Evidence fades over this many jobs, which leaves the mean of exponential sizes good to 3%. */
    private static final int MEMORY = 500;

    /** One job moves a settled mean by at most this share, so that a stray giant is soon forgotten. */
    private static final double LARGEST_STEP = 0.1;

    /** An error counts as at most a factor of e³, or 20. */
    static final double LARGEST_LOG_ERROR = 3;

    /** A line through fewer points fits by chance too often. */
    private static final int SAMPLES_FOR_A_SLOPE = 8;

    SizeModel {
        double all = mean + logBias + square + largestHint + meanHint + meanHinted + hintVariance + workVariance;
        if (Math.min(samples, hinted) < 0
                || (samples > 0 && mean <= 0)
                || (hinted > 0 && meanHinted <= 0)
                || !Double.isFinite(all + covariance)) {
            throw new InvalidInputException("", "has figures that no jobs could give", "Delete the file");
        }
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

    /** The model after one more job. */
    SizeModel plus(double hint, double work) {
        double before = samples == 0 ? work : predict(hint);
        double weight = weight(samples + 1);
        // The first few jobs may move the mean further, since it then rests on little.
        double step = Math.max(LARGEST_STEP, 4.0 / (double) (samples + 1));
        double bounded = Math.min(work, Math.max(before, mean) * (1 + step / weight));
        double nextMean = mean + weight * (bounded - mean);
        // The typical size follows the logs alone, however far this job has moved the mean.
        double shift = samples > 0 && before == mean ? Math.log(nextMean / mean) : 0;

        // A job with no hint has no share in the line, which then stays as it is.
        boolean hasHint = !Double.isNaN(hint);
        double share = hasHint ? weight(hinted + 1) : 0;
        double believed = !hasHint ? 0 : hinted == 0 ? hint : Math.min(hint, 2 * largestHint + 1);
        double hintGap = believed - meanHint;
        double workGap = bounded - meanHinted;
        return new SizeModel(
                samples + 1,
                nextMean,
                logBias + weight * (logError(hint, work) - logBias) - shift,
                square + Math.min(weight, 0.2) * (1 + Math.min(100, Math.pow(work / before - 1, 2)) - square),
                hasHint ? hinted + 1 : hinted,
                hasHint ? Math.max(believed, largestHint * (1 - 0.1 / MEMORY)) : largestHint,
                meanHint + share * hintGap,
                meanHinted + share * workGap,
                (1 - share) * (hintVariance + share * hintGap * hintGap),
                (1 - share) * (workVariance + share * workGap * workGap),
                (1 - share) * (covariance + share * hintGap * workGap));
    }

    /** The first samples fade sooner than in a plain mean, since the speeds were not known then. */
    static double weight(long count) {
        return Math.max(1.0 / MEMORY, 1.5 / ((double) count + 0.5));
    }
}
