package io.usher.live.estimate;

/** Measures the rate, the mean size and the mean holding cost of the jobs that come, and tells when they stop. */
public final class LoadEstimator {
    /** The rate is a mean over this many seconds or this many jobs, whichever is longer. That makes it good to 3%. */
    private static final double RATE_SECONDS = 20;

    private static final double RATE_JOBS = 1000;

    /** Traffic has stopped after this many seconds and this many mean gaps, which chance does not produce. */
    private static final double SILENT_SECONDS = 5;

    private static final double SILENT_GAPS = 30;

    /** It is taken to flow again after this many jobs, since a stray one shows nothing. */
    private static final int JOBS_TO_RESUME = 20;

    private double lastArrival = Double.NaN;
    private double jobs;
    private double seconds;
    private int toResume;
    private double meanWork;
    private double meanHoldingCost;
    private double meanRoot;
    private long works;

    /** @param work NaN if it is not known */
    public void arrived(double now, double work, double holdingCost) {
        if (silent(now)) {
            toResume = JOBS_TO_RESUME;
        } else if (!Double.isNaN(lastArrival)) {
            double gap = toResume > 0 ? Math.min(now - lastArrival, silence()) : now - lastArrival;
            double kept = Math.exp(-Math.min(gap / RATE_SECONDS, 1 / RATE_JOBS));
            jobs = kept * jobs + 1;
            seconds = kept * seconds + gap;
            toResume = Math.max(0, toResume - 1);
        }
        lastArrival = now;
        if (!Double.isNaN(work)) {
            meanWork += (work - meanWork) / (double) Math.min(++works, (long) RATE_JOBS);
            meanRoot += (Math.sqrt(work) - meanRoot) / Math.min((double) works, RATE_JOBS);
            meanHoldingCost += (holdingCost - meanHoldingCost) / Math.min((double) works, RATE_JOBS);
        }
    }

    public boolean stopped(double now) {
        return toResume > 0 || silent(now);
    }

    private boolean silent(double now) {
        return toResume == 0 && jobs >= JOBS_TO_RESUME && now - lastArrival > silence();
    }

    private double silence() {
        return Math.max(SILENT_SECONDS, SILENT_GAPS * seconds / jobs);
    }

    /** Jobs per second, or NaN until there is a rate. */
    public double rate() {
        return seconds > 0 ? jobs / seconds : Double.NaN;
    }

    /** The mean of the jobs' estimated sizes, or NaN until there is one. */
    public double meanWork() {
        return works == 0 ? Double.NaN : meanWork;
    }

    /** How unlike the expected sizes are: 0 if all are the same, and near 1 if a few jobs bring most of the work. */
    public double spread() {
        return works == 0 ? 0 : Math.max(0, 1 - meanRoot * meanRoot / meanWork);
    }

    /** It is 1 until there is one. */
    public double meanHoldingCost() {
        return meanHoldingCost > 0 ? meanHoldingCost : 1;
    }
}
