package io.usher.live.estimate;

/**
 * Measures how much more a server gets through when jobs wait there. It assumes no cause. A round trip, a batch, a
 * worker that is started on demand and a queue in each process all show alike: a job that was queued at the server adds
 * less to its busy time than one that found a worker free.
 */
public final class QueueGainEstimator {
    /**
     * By Little's law, a server that gets through a fraction more needs that fraction more jobs. Times vary, so it is
     * given this many times as many.
     */
    private static final double MARGIN = 3;

    /** Most jobs end before their mean, and much lead costs little. So it is this many times the time saved. */
    private static final double LEAD_MARGIN = 6;

    /** A difference counts from this many standard errors. It is few, since a gain that is missed costs the most. */
    private static final double SURE = 2;

    /** One server of many differs from the rest by chance more often, so that takes more. */
    private static final double APART = 3;

    /** A smaller gain is left to the lead, since a whole job more at a server may stand in the way of a short one. */
    private static final double CLEAR_GAIN = 0.2;

    /** The most that one measurement can show. A further trial shows any more. */
    private static final double LARGEST_GAIN = 16;

    /** A job counts as at most this many times its estimate, so that one outlier shows no gain. */
    private static final double LARGEST_RATIO = 4;

    /** No class weighs more than one whose squared log variance is this, so that one tight class does not decide. */
    private static final double LEAST_IMPRECISION = 0.1;

    private final Farm farm;
    private final QueuedAndDirect own = new QueuedAndDirect();

    /** What the estimators of all the servers of a farm share. */
    public static final class Farm {
        /** The level is that of the last hundred jobs, which is a second or two of traffic. */
        private static final double KEPT = 0.99;

        private final QueuedAndDirect all = new QueuedAndDirect();
        private double directJobs;
        private double directSum;

        /**
         * On real sites all jobs are slow for a while and then fast. So a job is set against the latest that found a
         * worker free, and is no evidence if there are too few of those. Their level counts as at most 1, since it is
         * a slow spell that starts a trial, and its end would pass for a gain.
         */
        private double relative(boolean wasQueued, double ratio) {
            double level = Math.min(1, (directSum + 1) / (directJobs + 1));
            directJobs = KEPT * directJobs + (wasQueued ? 0 : 1);
            directSum = KEPT * directSum + (wasQueued ? 0 : Math.min(LARGEST_RATIO, ratio));
            return directJobs >= QueuedAndDirect.LEAST_JOBS ? Math.min(LARGEST_RATIO, ratio / level) : Double.NaN;
        }
    }

    /** It starts when a server is new or its workers have changed, so the farm's evidence then counts for less. */
    QueueGainEstimator(Farm farm) {
        this.farm = farm;
        farm.all.halve();
    }

    /**
     * @param service the time by which the job kept a worker from the next job
     * @param noise the standard deviation of the log of that time
     * @param typical the mean service time. A longer job weighs no more than that, or a few would decide.
     */
    void add(boolean wasQueued, double service, double expected, double noise, double typical) {
        double ratio = farm.relative(wasQueued, service / expected);
        if (!Double.isNaN(ratio)) {
            double precision = 1 / (LEAST_IMPRECISION + Math.pow(noise, 4));
            own.add(wasQueued, ratio, Math.min(expected, typical), precision);
            farm.all.add(wasQueued, ratio, Math.min(expected, typical), precision);
        }
    }

    /** Servers are mostly alike, so the jobs of all of them count unless its own show otherwise. */
    QueueGain estimate() {
        boolean differs = own.measured() && Math.abs(own.saved() - farm.all.saved()) > APART * own.error();
        QueuedAndDirect jobs = differs ? own : farm.all;
        if (!jobs.measured()) {
            return QueueGain.NONE;
        }
        double least = jobs.saved() - SURE * jobs.error();
        double left = Math.max(1 / LARGEST_GAIN, 1 - jobs.saved());
        return new QueueGain(
                // A batch is full only if the whole of the next one waits, so a clear gain at least doubles the limit.
                least > 0 && jobs.saved() / left > CLEAR_GAIN ? Math.max(1, MARGIN * least / left) : 0,
                LEAD_MARGIN * Math.max(0, jobs.saved()) / left * jobs.size());
    }
}
