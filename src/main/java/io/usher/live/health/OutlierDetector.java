package io.usher.live.health;

/**
 * Tells when one server fails more than its peers, by a cumulative sum of log-likelihood ratios. For a job that would
 * fail elsewhere with the chance p, a faulty server is taken to fail it with the chance (1 + p)/2.
 */
public final class OutlierDetector {
    /**
     * Three failures in a row pass this, if the peers serve the same class. A route that fails everywhere adds nothing.
     */
    private static final double THRESHOLD = 9;

    /**
     * The fill level rises and falls by these steps, which makes it the 90th percentile of the jobs that served jobs
     * found.
     */
    private static final double FILL_RISE = 0.45;

    private static final double FILL_FALL = 0.05;

    /** A server that is merely full serves a job long before it has refused this many. */
    private static final int MOST_REFUSALS_IN_A_ROW = 25;

    private int refusalsInARow;
    private double evidence;
    private double fillLevel;
    private boolean failedLast;

    /** @param found the jobs that were at the server when this one came */
    public void succeeded(int found) {
        failedLast = false;
        refusalsInARow = 0;
        // An outlier that recovers is on probation, and two more failures take it out again.
        evidence = Math.max(0, (evidence > THRESHOLD ? THRESHOLD / 2 : evidence) - Math.log(2));
        fillLevel += found > fillLevel ? FILL_RISE : -FILL_FALL;
    }

    /** Whether the server is an outlier after this failure. */
    public boolean failed(double chanceElsewhere) {
        failedLast = true;
        evidence += Math.log((1 + chanceElsewhere) / (2 * chanceElsewhere));
        return evidence > THRESHOLD;
    }

    /**
     * Hears of a quick error, and tells whether it means only that the server is full: it seldom takes a job that finds
     * so many there.
     *
     * @param shedding whether the servers are known to refuse jobs when they are full
     */
    public boolean refusedAsFull(int found, boolean shedding) {
        return ++refusalsInARow <= MOST_REFUSALS_IN_A_ROW && found >= (shedding ? 1 : Math.max(1, fillLevel));
    }

    public boolean failedLast() {
        return failedLast;
    }
}
