package io.usher.live.estimate;

/**
 * One job's stay at a server, as it is seen from outside.
 *
 * @param ended infinite while the job is still there
 * @param expected its expected service time; NaN if the job only took up a worker, and is no evidence itself
 * @param slack the seconds by which the whole stay may have been later, since the pick or the report was on its way
 */
public record Visit(double admitted, double ended, double expected, String jobClass, double slack) {
    /** A visit whose times are exact. */
    public Visit(double admitted, double ended, double expected, String jobClass) {
        this(admitted, ended, expected, jobClass, 0);
    }

    /** The seconds by which its times may be off. */
    double timingError() {
        return WorkerLikelihood.RACE + slack;
    }

    /** A service time over the expected one. Both have the timing error added, so that it is no evidence. */
    double ratio(double service) {
        return (service + timingError()) / (expected + timingError());
    }

    /** Whether it ended first, and came so soon after this earlier one that it may have reached the server first. */
    boolean mayHavePassed(Visit earlier) {
        double race = Math.min(WorkerLikelihood.RACE, 0.2 * (ended - admitted)) + earlier.slack;
        return admitted - earlier.admitted < race && ended + slack < earlier.ended + earlier.slack;
    }

    Visit asNoEvidence() {
        return new Visit(admitted, ended, Double.NaN, jobClass, slack);
    }
}
