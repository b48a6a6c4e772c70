package io.usher.live.ledger;

/**
 * What was believed of a job's size when it came.
 *
 * @param jobClass its route or class with the ids masked; empty if it has none
 * @param hint the caller's hint of its size, such as bytes; NaN if it has none
 * @param work its expected time on a server of speed 1; NaN if nothing is known yet
 * @param noise the standard deviation of the log of the true size
 * @param familiar whether the estimate rests on jobs of this class, or on the caller's word
 * @param idle whether jobs of this class keep no worker busy, as with WebSockets
 * @param endedByClients whether jobs of this class usually last until their clients leave
 */
public record SizeEstimate(
        String jobClass,
        double hint,
        double work,
        double noise,
        boolean familiar,
        boolean idle,
        boolean endedByClients) {
    /** A mean says as little of one job as it does for exponential sizes. */
    public static final double MEAN_NOISE = 0.8;

    /** A caller that states a size is taken to be right within about a quarter. */
    private static final double STATED_NOISE = 0.25;

    /** For a system that declares its traffic. The work is the job's own if it is stated, and otherwise a mean. */
    public static SizeEstimate declared(String jobClass, double work, boolean stated) {
        return new SizeEstimate(jobClass, Double.NaN, work, stated ? STATED_NOISE : MEAN_NOISE, true, false, false);
    }

    public boolean known() {
        return !Double.isNaN(work);
    }
}
