package io.usher.live.health;

/**
 * Tells when one server fails more than its peers, by a cumulative sum of log-likelihood ratios. For a job that would
 * fail elsewhere with the chance p, a faulty server is taken to fail it with the chance (1 + p)/2.
 */
final class OutlierDetector {
    /** Three failures in a row pass this if the peers serve the same class. A route that always fails adds nothing. */
    private static final double THRESHOLD = 9;

    private double evidence;

    void succeeded() {
        // An outlier that recovers is on probation, and two more failures take it out again.
        evidence = Math.max(0, (evidence > THRESHOLD ? THRESHOLD / 2 : evidence) - Math.log(2));
    }

    /** Whether the server is an outlier after this failure. */
    boolean failed(double chanceElsewhere) {
        evidence += Math.log((1 + chanceElsewhere) / (2 * chanceElsewhere));
        return evidence > THRESHOLD;
    }
}
