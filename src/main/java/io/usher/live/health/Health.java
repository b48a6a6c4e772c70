package io.usher.live.health;

/**
 * One server's status, and what follows from it for the next job.
 *
 * @param outSince when it was last taken out after having been fully up
 * @param rampStart when it last began to ramp up
 */
public record Health(BackendStatus status, double outSince, double rampStart, double rampSeconds) {
    static final Health UP = new Health(BackendStatus.UP, 0, 0, 0);

    /** A ramp's share starts at this part of its end, so that the server is tried at once. */
    private static final double FIRST_SHARE = 0.1;

    /** It ends above the fair share, so that it has stopped binding by then. */
    private static final double LAST_SHARE = 1.5;

    /**
     * The pause between probes doubles from the first to the longest, so that a long outage costs few jobs. A burst of
     * bad requests all goes to the emptiest server and takes it out, so the first is about as short as such a burst.
     */
    private static final double FIRST_PAUSE = 0.01;

    private static final double LONGEST_PAUSE = 8;

    /** A policy is built again without a server only once it has been out for this many seconds. */
    private static final double BRIEF = 3;

    /**
     * Whether a server that ramps up is due another job.
     *
     * @param fairJobs the jobs that it would have had since its last one, at its fair share
     */
    public boolean rampAllows(double fairJobs, double now) {
        return fairJobs * LAST_SHARE * Math.max(FIRST_SHARE, (now - rampStart) / rampSeconds) >= 1;
    }

    /** Whether a server that is out is due a probe. */
    public boolean probeDue(double lastAdmission, double now) {
        double last = Math.max(outSince, lastAdmission);
        return !status.available() && now >= last + Math.min(LONGEST_PAUSE, FIRST_PAUSE + last - outSince);
    }

    /** Whether policies should be built without it. */
    public boolean gone(double now) {
        return status == BackendStatus.DRAINED || (!status.available() && now - outSince > BRIEF);
    }

    public Health with(BackendStatus other) {
        return new Health(other, outSince, rampStart, rampSeconds);
    }
}
