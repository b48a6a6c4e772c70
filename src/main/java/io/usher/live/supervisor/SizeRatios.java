package io.usher.live.supervisor;

/** A weighted mean of recent jobs' sizes under the standing models, each over the size that was expected of it. */
final class SizeRatios {
    /** A job counts as no more than this many times its estimate, or one giant would decide a trial. */
    private static final double LARGEST = 4;

    /** A gain is set against one that is this much greater, as a share of a job's size. */
    private static final double GAIN = 0.3;

    /** A machine's speed wanders by some 7% from one moment to the next, however many jobs are timed. */
    private static final double DRIFT = 0.07;

    private final double kept;
    private double weights;
    private double squaredWeights;
    private double sum;
    private double squares;

    /** @param memory in jobs */
    SizeRatios(double memory) {
        kept = 1 - 1 / memory;
    }

    void add(double ratio, double weight) {
        double bounded = Math.min(LARGEST, ratio);
        weights = kept * weights + weight;
        squaredWeights = kept * kept * squaredWeights + weight * weight;
        sum = kept * sum + weight * bounded;
        squares = kept * squares + weight * bounded * bounded;
    }

    private double mean() {
        return sum / weights;
    }

    private double variance() {
        return squares / weights - mean() * mean();
    }

    /** The number of jobs of equal weight that would say as much. */
    double jobs() {
        return weights > 0 ? weights * weights / squaredWeights : 0;
    }

    /** The log of the likelihood ratio that these sizes are smaller than those by clearly more than this share. */
    double evidenceOfGain(SizeRatios before, double share) {
        double variance = Math.max(before.variance(), variance()) / Math.pow(before.mean(), 2);
        // The last term stands for the variance that a handful of jobs cannot show.
        double error = variance * (1 / before.jobs() + 1 / jobs())
                + DRIFT * DRIFT
                + 0.5 / Math.pow(Math.min(before.jobs(), jobs()), 2);
        double ratio = GAIN * (Math.max(0, 1 - mean() / before.mean()) - share - GAIN / 2) / error;
        return Double.isFinite(ratio) ? ratio : 0;
    }
}
