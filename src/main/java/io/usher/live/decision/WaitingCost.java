package io.usher.live.decision;

/**
 * What it costs others when a job waits for busy servers, and leaves a free one idle.
 *
 * <p>The busy servers are pooled into one M/M/1 queue with the load ρ. A job that joins it as its nth delays someone
 * until the queue has emptied, while any later job that finds n there takes the free server instead. So the cost is the
 * time in which an M/M/1/n queue empties from full: the sum over k from 1 to n of (1 − ρ^k)/(1 − ρ), in service times.
 * With ρ = 0 that is n, which gives the exact threshold of Agrawala and others (1984). With arrivals, it is within one
 * job of the threshold that Lin and Kumar (1984) show to be optimal.
 */
public final class WaitingCost {
    /** A cost past this many service times outweighs any free server, and summing further could overflow. */
    private static final double ENOUGH = 1e9;

    private WaitingCost() {}

    /**
     * The service times for which jobs still to come are delayed: the sum above, less the n that falls on the jobs
     * present.
     */
    public static double futureDelay(int jobs, double load) {
        double sum = 0;
        double passage = 0;
        for (int k = 1; k <= jobs && sum < ENOUGH; k++) {
            passage = 1 + load * passage;
            sum += passage - 1;
        }
        return sum;
    }
}
