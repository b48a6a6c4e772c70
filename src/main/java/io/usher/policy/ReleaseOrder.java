package io.usher.policy;

/**
 * The order in which held jobs go: the least arrival time + boost first. The boost grows with the job's expected size
 * over its holding cost. A long job is thus overtaken only for a bounded time. See Yu and Scully, "Strongly
 * tail-optimal scheduling in the light-tailed M/G/1", 2024.
 *
 * @param perSize the boost of a job whose size and holding cost are equal
 * @param longestBoost with the next, it bounds the boost
 * @param mostPerSize what that bound grows by with the size
 * @param newestFirst whether the arrival time counts backwards
 * @param longSize jobs that are expected to be longer than this leave the last worker to shorter ones
 * @param flood whether they do so however many of them are held
 */
public record ReleaseOrder(
        double perSize, double longestBoost, double mostPerSize, boolean newestFirst, double longSize, boolean flood) {
    /** A job yields for this many times its size. Twice that takes a tenth off the mean, and adds more to the tail. */
    public static final double FACTOR = 16;

    public static final ReleaseOrder FIRST =
            new ReleaseOrder(FACTOR, Double.POSITIVE_INFINITY, 0, false, Double.POSITIVE_INFINITY, false);

    /** With more long jobs held than this, the farm needs every worker. */
    private static final int MOST_DEFERRED = 8;

    /** Lower keys go first. A job whose size is not known keeps its place in the order of arrival. */
    public double key(double arrival, double size, double holdingCost) {
        double boost = Math.min(perSize * size / holdingCost, longestBoost + mostPerSize * size / holdingCost);
        return (newestFirst ? -arrival : arrival) + (size > 0 ? boost : 0);
    }

    /** Whether this many long jobs are to be held rather than take the last worker. */
    public boolean defers(int longJobs) {
        return longJobs > 0 && (flood || longJobs <= MOST_DEFERRED);
    }
}
