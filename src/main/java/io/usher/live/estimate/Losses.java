package io.usher.live.estimate;

import org.apache.commons.statistics.distribution.NormalDistribution;

/**
 * The share of jobs whose completion gets lost, and from it how long a job may run before it is in doubt.
 *
 * @param deviations how far into the tail of its class a job is overdue
 */
public record Losses(double share, double deviations) {
    /** Without losses, one job in 500 is overdue by chance. */
    static final double LEAST_TAIL = 0.002;

    /** Past this share, a typical job would count as overdue. */
    private static final double LARGEST_TAIL = 0.3;

    /** A report may be this many seconds late on a busy machine. */
    private static final double REPORT_DELAY = 0.005;

    /** Sizes that have been alike so far may still vary by this much. */
    private static final double LEAST_NOISE = 0.15;

    /** A job that has no estimate is overdue after this many seconds, which few requests take. */
    private static final double UNESTIMATED_PATIENCE = 10;

    /** No job is missing before this many seconds, since a long pause of a JVM is shorter. */
    public static final double LEAST_PATIENCE = 2;

    /** Nor before this many times what would make it overdue without losses. Next to no sound job takes so long. */
    private static final double PATIENCE = 3;

    private static final NormalDistribution NORMAL = NormalDistribution.of(0, 1);
    public static final Losses NONE = new Losses(0, NORMAL.inverseSurvivalProbability(LEAST_TAIL));

    /** A job is overdue once it is as likely to be lost as to be still running. */
    public static Losses of(double share) {
        return new Losses(
                share,
                share > LEAST_TAIL
                        ? NORMAL.inverseSurvivalProbability(Math.min(LARGEST_TAIL, share))
                        : NONE.deviations);
    }

    /** Whether an overdue job is as likely to be lost as not. */
    public boolean common() {
        return share > LEAST_TAIL;
    }

    /** The service after which a job with this estimate, and this standard deviation of its log, is overdue. */
    public double overdueAfter(double estimate, double noise) {
        double spread = Math.max(LEAST_NOISE, noise);
        return estimate == 0
                ? UNESTIMATED_PATIENCE
                : REPORT_DELAY + estimate * Math.max(1, Math.exp(spread * (deviations - spread / 2)));
    }

    /** The service after which it is missing: its completion is lost, or its server hangs. */
    public static double missingAfter(double estimate, double noise) {
        return Math.max(LEAST_PATIENCE, PATIENCE * NONE.overdueAfter(estimate, noise));
    }
}
