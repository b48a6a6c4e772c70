package io.usher.live.supervisor;

import io.usher.live.estimate.FarmEstimate;
import io.usher.live.estimate.ServerEstimate;

/**
 * Says when learned limits are put to the test. A server that is kept to its limit never shows what it would do with
 * more. So whenever more jobs are held than the limits have been proved for, a trial gives every server a queue of its
 * own. Jobs that wait at the servers add to the proof, and jobs that are held use it up.
 */
public final class LimitTrials {
    /** Servers that start workers on demand look at their queues once a second, and then need a moment. */
    private static final double LEAST_SECONDS = 3;

    /** A trial also lasts for this many mean service times, so that the jobs which it queues end in it. */
    private static final double SERVICE_TIMES = 5;

    /** A queue at the servers, for the length of a trial, proves the limits for a held queue this many times as long. */
    private static final double REACH = 4;

    /**
     * A held job uses up the proof for one in this many lengths of a trial. With the reach, that leaves one part in 28
     * of all waiting to the trials.
     */
    private static final double USED_UP = 7;

    /** Servers change, so a proof also fades over this many lengths of a trial, which is ten minutes or more. */
    private static final double FADING = 200;

    /** A server that has just done more at once than was believed may do more yet, for this many lengths. */
    private static final double AFTER_GROWTH = 10;

    /** An autoscaler needs to see the queue too. Kubernetes' looks back for this many seconds. */
    private static final double AFTER_SCALING = 300;

    /** The number of held jobs that calls for no trial. */
    private double proved;

    private long givenUp;
    private double updated;
    private double unsettledUntil = Double.NEGATIVE_INFINITY;

    /**
     * The farm's queues at one moment.
     *
     * @param pastLimits the jobs that the servers have beyond their limits
     * @param givenUp the jobs whose callers have ever left while they were held
     */
    public record Queues(int held, int pastLimits, long givenUp, boolean inTrial) {
        public static final Queues EMPTY = new Queues(0, 0, 0, false);
    }

    /**
     * Returns the seconds for which a trial should now run, or 0.
     *
     * @param before the estimate of the last review
     */
    public double review(FarmEstimate before, FarmEstimate farm, Queues queues, double now) {
        double service = farm.meanServiceTime();
        double seconds = service > 0 ? Math.max(LEAST_SECONDS, SERVICE_TIMES * service) : LEAST_SECONDS;
        double lengths = (now - updated) / seconds;
        updated = now;
        double used = queues.inTrial ? 0 : lengths * queues.held / USED_UP;
        proved = Math.max(0, proved * Math.exp(-lengths / FADING) - used);
        if (proved < REACH * (queues.held + queues.pastLimits)) {
            // Where clients give up, a trial has the servers work for nobody. So each that does puts the next one off.
            long left = queues.inTrial ? queues.givenUp - givenUp : 0;
            proved += REACH * (queues.pastLimits * Math.min(1, lengths) + (double) left);
        }
        givenUp = queues.givenUp;
        if (changed(before, farm, seconds)
                || unsettled()
                || farm.up().stream().anyMatch(server -> server.gain().beyondRoundTrip())) {
            proved = 0;
        }
        return !queues.inTrial && queues.held > proved ? seconds : 0;
    }

    /** Tells whether the servers or their workers are others than those that the proof is of. */
    private boolean changed(FarmEstimate before, FarmEstimate farm, double seconds) {
        if (farm.servers().size() != before.servers().size()) {
            unsettle(before.up().stream().anyMatch(ServerEstimate::limited) ? AFTER_SCALING : 0);
            return true;
        }
        boolean changed = false;
        for (ServerEstimate server : farm.servers()) {
            ServerEstimate was = before.servers().get(server.index());
            int growth = server.workers().count() - was.workers().count();
            changed |= growth != 0 || server.limited() != was.limited();
            unsettle(was.limited() && (growth > 0 || !server.limited()) ? AFTER_GROWTH * seconds : 0);
        }
        return changed;
    }

    private void unsettle(double seconds) {
        unsettledUntil = Math.max(unsettledUntil, updated + seconds);
    }

    /** Whether the farm's capacity has changed so lately that it may follow the queue. */
    public boolean unsettled() {
        return updated < unsettledUntil;
    }
}
