package io.usher.live.estimate;

import org.apache.commons.statistics.distribution.NormalDistribution;

/**
 * Estimates the share of jobs whose completion never comes, and from it when a job that runs long counts as overdue.
 */
public final class LossEstimator {
    /** The share is a mean over this many jobs, which tells 10% from 1% within seconds. */
    private static final double MEMORY = 500;

    /** Without losses, one job in 500 is overdue by chance. */
    private static final double LEAST_TAIL = 0.002;

    /** Past this share, a typical job would count as overdue. */
    private static final double LARGEST_TAIL = 0.3;

    /** Below this share, waiting for proof of each loss costs next to nothing. */
    private static final double COMMON = 0.015;

    /** A report may be this many seconds late on a busy machine. */
    private static final double REPORT_DELAY = 0.005;

    /** Sizes that have been alike so far may still vary by this much. */
    private static final double LEAST_NOISE = 0.15;

    private static final NormalDistribution NORMAL = NormalDistribution.of(0, 1);

    /** Expired leases are remembered over this many jobs, so that one loss in a thousand is not forgotten. */
    private static final double LONG_MEMORY = 5000;

    private double share;
    private double expiredShare;
    private double doubtDeviations = NORMAL.inverseSurvivalProbability(LEAST_TAIL);
    private double deviations = NORMAL.inverseSurvivalProbability(LEAST_TAIL);

    public void admitted() {
        share *= 1 - 1 / MEMORY;
        expiredShare *= 1 - 1 / LONG_MEMORY;
    }

    /** Counts a job that is taken to be lost. */
    public void suspected() {
        share += 1 / MEMORY;
    }

    /** Takes that back, since the job's completion has come. */
    public void found() {
        share = Math.max(0, share - 1 / MEMORY);
    }

    /** Counts a job whose lease has run out. */
    public void expired() {
        expiredShare += 1 / LONG_MEMORY;
    }

    /** Whether completions are known to get lost, however seldom. */
    public boolean proven() {
        return common() || expiredShare > 1 / LONG_MEMORY;
    }

    public double share() {
        return share;
    }

    public boolean common() {
        return share > COMMON;
    }

    /**
     * A job is overdue once it is as likely to be lost as to be still running. Its place is in doubt sooner, since a
     * worker that idles costs every job, while a needless wait behind a long job costs only one.
     */
    public void publish() {
        deviations = deviations(share);
        doubtDeviations = proven() ? deviations(Math.sqrt(Math.max(share, expiredShare))) : deviations;
    }

    private static double deviations(double tail) {
        return NORMAL.inverseSurvivalProbability(Math.max(LEAST_TAIL, Math.min(LARGEST_TAIL, tail)));
    }

    /** The service after which a job with this estimate, and this standard deviation of its log, is overdue. */
    public double overdueAfter(double estimate, double noise) {
        return quantile(estimate, noise, deviations);
    }

    /** The service after which a held job may take its place. */
    public double doubtedAfter(double estimate, double noise) {
        return quantile(estimate, noise, doubtDeviations);
    }

    private static double quantile(double estimate, double noise, double deviations) {
        double spread = Math.max(LEAST_NOISE, noise);
        return REPORT_DELAY + estimate * Math.max(1, Math.exp(spread * (deviations - spread / 2)));
    }
}
