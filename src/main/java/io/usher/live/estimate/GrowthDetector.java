package io.usher.live.estimate;

/**
 * Tells whether capacity may grow with the queue at a server, so that any limit would confirm itself. Each sign of that
 * lifts the limit for a while. A server that was only given more workers shows one sign, and soon has a limit. One
 * that goes on showing them is left alone for longer and longer.
 */
final class GrowthDetector {
    /** A pool that grows on demand moves again within this many seconds. */
    private static final double LEAST_SECONDS = 30;

    /** Signs that outlast a wait make it this many times as long, up to about half an hour. */
    private static final double BACK_OFF = 4;

    private static final double MOST_SECONDS = 1920;

    /** A wait also lasts for this many jobs, which fill a window of visits. */
    private static final int SETTLING_JOBS = 150;

    private double seconds = LEAST_SECONDS;
    private double lastSign = Double.NEGATIVE_INFINITY;

    /** When the wait got its present length. */
    private double setAt;

    private long jobsSince = SETTLING_JOBS;

    /** Whether the server itself has done more at once, since the last calm. */
    private boolean grown;

    void served() {
        jobsSince++;
    }

    void sign(double now) {
        boolean afresh = calm(now);
        grown &= !afresh;
        if (afresh || now >= setAt + seconds) {
            seconds = afresh ? LEAST_SECONDS : Math.min(MOST_SECONDS, BACK_OFF * seconds);
            setAt = now;
        }
        lastSign = now;
        jobsSince = 0;
    }

    void grew(double now) {
        sign(now);
        grown = true;
    }

    /** A clear gain from a queue may be no more than a round trip, so it is a sign only once the server has grown. */
    void gainsByQueue(double now) {
        if (grown && !calm(now)) {
            sign(now);
        }
    }

    /** After a calm that is far longer than the wait, it starts afresh. */
    private boolean calm(double now) {
        return now > lastSign + BACK_OFF * BACK_OFF * seconds;
    }

    boolean growing(double now) {
        return now < lastSign + seconds || jobsSince < SETTLING_JOBS;
    }
}
