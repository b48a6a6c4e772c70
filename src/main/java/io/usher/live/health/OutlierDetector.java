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

    private double evidence;
    private double fillLevel;
    private boolean failedLast;

    /** @param found the jobs that were at the server when this one came */
    public void succeeded(int found) {
        failedLast = false;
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
     * Whether the server seldom takes a job that finds this many there. A quick error then means only that it is full.
     */
    public boolean full(int found) {
        return found >= Math.max(1, fillLevel);
    }

    public boolean failedLast() {
        return failedLast;
    }
}
