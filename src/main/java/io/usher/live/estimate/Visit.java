package io.usher.live.estimate;

/**
 * One job's stay at a server, as it is seen from outside.
 *
 * @param ended infinite while the job is still there
 * @param hint what is known of its size beside its class, or NaN
 * @param slack the seconds by which the whole stay may have been later, since the pick or the report was on its way
 * @param evidence false if the job only took up room, and its own time shows nothing
 */
public record Visit(double admitted, double ended, String jobClass, double hint, double slack, boolean evidence) {
    /** Jobs that are admitted closer together than this, in seconds, may reach their server in either order. */
    public static final double RACE = 0.002;

    public Visit {
        ended = Math.max(ended, Math.nextUp(admitted));
    }

    public static Visit ofNoEvidence(double admitted, double ended, String jobClass) {
        return new Visit(admitted, ended, jobClass, Double.NaN, 0, false);
    }

    double stay() {
        return ended - admitted;
    }

    /**
     * Whether it ended first, and came so soon after this earlier one that it may have reached the server first. Jobs
     * of under 10 ms have a fifth of their stay for that, or any order of them would pass.
     */
    boolean mayHavePassed(Visit earlier) {
        double race = Math.min(RACE, 0.2 * stay()) + earlier.slack;
        return admitted - earlier.admitted < race && ended + slack < earlier.ended + earlier.slack;
    }

    Visit asNoEvidence() {
        return new Visit(admitted, ended, jobClass, hint, slack, false);
    }
}
