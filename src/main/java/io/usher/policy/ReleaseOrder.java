package io.usher.policy;

import org.jspecify.annotations.Nullable;

/**
 * The order in which held jobs go: the least arrival time + boost first. The boost is factor × seconds ×
 * y/pivot, where y is the job's expected size over its holding cost. A long job is thus overtaken only for a
 * bounded time, and a factor of 0 gives arrival order. See Yu and Scully, "Strongly tail-optimal scheduling in the
 * light-tailed M/G/1", 2024.
 *
 * @param pivot the mean of y
 * @param seconds the mean service time, which turns the boost into a time
 * @param longSize jobs that are expected to be longer than this leave the last worker to shorter ones; infinite if none
 *     does
 * @param longestBoost no job yields to one that came more than this after it; null if there is no such bound
 */
public record ReleaseOrder(
        double factor,
        double pivot,
        double seconds,
        double longSize,
        @Nullable Double longestBoost) {
    /**
     * With more long jobs held than this, the last worker is needed for them too. It keeps every worker busy under
     * overload.
     */
    public static final int MOST_DEFERRED = 8;

    /** A larger factor would let the drift of an estimate decide among the jobs of one class. */
    private static final double BY_SIZE = 64;

    /** Until it is tuned, a job yields to shorter ones for eight times its own size, which suits Poisson traffic. */
    public static final ReleaseOrder UNTUNED = new ReleaseOrder(8, 1, 1, Double.POSITIVE_INFINITY, null);

    /** Lower keys go first. A job whose size is not known keeps its place in the order of arrival. */
    public double key(double arrival, double size, double holdingCost) {
        double boost = factor == 0 || !(size > 0) ? 0 : factor * seconds * (size / holdingCost / pivot);
        return arrival + (longestBoost == null ? boost : Math.min(longestBoost, boost));
    }

    public ReleaseOrder withLongSize(double size) {
        return new ReleaseOrder(factor, pivot, seconds, size, longestBoost);
    }

    public ReleaseOrder unbounded() {
        return new ReleaseOrder(factor, pivot, seconds, longSize, null);
    }

    /** The shortest first, for as long as it takes. Arrival decides only among jobs of nearly the same size. */
    public ReleaseOrder bySize() {
        return new ReleaseOrder(BY_SIZE, pivot, seconds, longSize, null);
    }

    public boolean isLong(double size) {
        return size > longSize;
    }

    /**
     * Whether long jobs must wait although a worker is free, so that short ones are never stuck behind long ones alone.
     */
    public static boolean defersLongJobs(int longHeld, int longInFlight, int workers) {
        return workers > 1 && longInFlight >= workers - 1 && longHeld <= MOST_DEFERRED;
    }
}
