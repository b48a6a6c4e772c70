package io.usher.live.estimate;

/**
 * Tells whether a server may be one that adds workers when it sees a queue. Such a server keeps doing more at once than
 * it was believed to, while one that was only given more workers does so once.
 */
final class GrowthDetector {
    /** A pool that grows on demand moves again within this many seconds. */
    private static final double LEAST_SECONDS = 30;

    /** Each time that it grows anew, it is watched for this many times as long, up to about half an hour. */
    private static final double BACK_OFF = 4;

    private static final double MOST_SECONDS = 1920;

    /** This many jobs fill a window of visits. Until then, a further rise is part of the same one. */
    private static final int SETTLING_JOBS = 150;

    private double grewAt = Double.NEGATIVE_INFINITY;
    private double seconds = LEAST_SECONDS;
    private long jobsSince = SETTLING_JOBS;

    void served() {
        jobsSince++;
    }

    /** Hears of each new estimate of the workers. A count that is no longer confirmed may be any higher. */
    void estimated(Workers before, Workers after, double now) {
        if (before.confirmed() && (!after.confirmed() || after.count() > before.count())) {
            if (jobsSince >= SETTLING_JOBS) {
                // A server that has kept still for far longer than it was watched starts afresh.
                boolean again = now < grewAt + BACK_OFF * BACK_OFF * seconds;
                seconds = again ? Math.min(MOST_SECONDS, BACK_OFF * seconds) : LEAST_SECONDS;
            }
            grewAt = now;
            jobsSince = 0;
        }
    }

    boolean growing(double now) {
        return now < grewAt + seconds || jobsSince < SETTLING_JOBS;
    }
}
