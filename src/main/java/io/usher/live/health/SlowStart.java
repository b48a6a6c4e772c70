package io.usher.live.health;

/** Gives a server that is new, or has just recovered, a share of the jobs that grows with time. */
final class SlowStart {
    /** The share starts at this part of its end, so that the server is tried at once. */
    private static final double FIRST_SHARE = 0.1;

    /** The share ends above the fair one, so that the cap has stopped binding by then. */
    private static final double LAST_SHARE = 1.5;

    private final double start;
    private final double seconds;
    private double credit = 1;

    SlowStart(double start, double seconds) {
        this.start = start;
        this.seconds = seconds;
    }

    boolean over(double now) {
        return now >= start + seconds;
    }

    /** Hears of a job that needs a server, and tells whether this one may take it. */
    boolean offer(double now, double fairShare) {
        credit = Math.min(2, credit + LAST_SHARE * fairShare * Math.max(FIRST_SHARE, (now - start) / seconds));
        return credit >= 1;
    }

    void took() {
        credit = Math.max(0, credit - 1);
    }
}
