package io.usher.live;

/**
 * What is believed of a job's size, and on what grounds.
 *
 * @param kind its class, for the estimator; empty if it has none
 * @param hint NaN if it has none
 * @param work NaN if nothing is known yet
 * @param noise the standard deviation of the log of the true size
 */
record Guess(String kind, double hint, double work, double noise) {
    /** For a size that the caller stated, and for one that is only a mean. */
    static final double STATED_NOISE = 0.25;

    static final double MEAN_NOISE = 0.8;

    boolean known() {
        return !Double.isNaN(work);
    }
}
