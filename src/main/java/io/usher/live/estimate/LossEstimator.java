package io.usher.live.estimate;

import io.usher.model.collection.BoundedMap;
import java.util.Map;

/**
 * Estimates the share of jobs whose completion never comes. A job counts only once it is missing, and that time does
 * not depend on this share. So the share cannot feed itself by having more jobs set aside.
 */
public final class LossEstimator {
    /** The share rests on this many losses at most, which makes it good to a fifth. */
    private static final int LOSSES = 32;

    /** The latest jobs that were set aside and have not been reported, oldest first. */
    private final Map<Long, Double> missingFrom = new BoundedMap<>(LOSSES);

    /** @param number the job's place in the order of admission */
    public void setAside(long number, double missingAt) {
        missingFrom.put(number, missingAt);
    }

    public void reported(long number) {
        missingFrom.remove(number);
    }

    /**
     * The losses over the jobs since the first of them, which fades as more jobs pass without a loss. One loss alone
     * never makes them common.
     */
    public double share(long admissions, double now) {
        int missing = 0;
        long first = admissions;
        for (Map.Entry<Long, Double> job : missingFrom.entrySet()) {
            missing += job.getValue() <= now ? 1 : 0;
            first = Math.min(first, job.getKey());
        }
        return missing / Math.max(1 / Losses.LEAST_TAIL, (double) (admissions - first));
    }
}
