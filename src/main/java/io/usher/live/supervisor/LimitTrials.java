package io.usher.live.supervisor;

import io.usher.live.estimate.FarmEstimate;
import io.usher.live.estimate.ServerEstimate;
import io.usher.live.estimate.Throughput;
import io.usher.live.estimate.TrialGainEstimator;
import java.util.List;

/**
 * Says when learned limits are put to the test. A server that is kept to its limit never shows what it would do with
 * more. So whenever more jobs are held than the limits have been proved for, a trial gives every server a queue of its
 * own. Jobs that then wait at the servers add to the proof, and jobs that are held use it up. A trial in
 * which the farm is likely to have got through more proves nothing, and so goes on.
 */
public final class LimitTrials {
    /** Servers that start workers on demand look at their queues once a second, and then need a moment. */
    private static final double LEAST_SECONDS = 3;

    /** A trial also lasts for this many mean service times, so that the jobs which it queues end in it. */
    private static final double SERVICE_TIMES = 5;

    /** A queue at the servers, for the length of a trial, proves the limits for one this many times as long. */
    private static final double REACH = 4;

    /**
     * A held job uses up the proof for one in this many lengths of a trial. With the reach, that leaves one part in 28
     * of all waiting to the trials.
     */
    private static final double USED_UP = 7;

    /** Servers change, so a proof also fades over this many lengths of a trial, which is ten minutes or more. */
    private static final double FADING = 200;

    /** The number of held jobs that calls for no trial. */
    private double proved;

    private boolean gaining;
    private double updated;
    private Queues last = Queues.EMPTY;
    private final TrialGainEstimator gain = new TrialGainEstimator();

    /** Whether a trial runs, or the servers still have the queues that one gave them. */
    private boolean trying;

    /** The last time at which none did. */
    private double began;

    /**
     * The farm's queues at one moment.
     *
     * @param held with the jobs that would be, had they not been refused
     * @param pastLimits the jobs that the servers have beyond their limits
     * @param callersLeave whether held jobs are being given up in numbers
     * @param flooded whether costly jobs flood the farm. A trial then puts cheap jobs behind seconds of work.
     */
    public record Queues(int held, int pastLimits, boolean callersLeave, boolean flooded, boolean inTrial) {
        public static final Queues EMPTY = new Queues(0, 0, false, false, false);
    }

    /**
     * Returns the seconds for which a trial should now run, or 0.
     *
     * @param before the estimate of the last review
     * @param done the jobs that have ended since then
     * @param gainless whether holding gains so little that a trial costs nothing. Trials then go on while jobs wait.
     */
    public double review(
            FarmEstimate before,
            FarmEstimate farm,
            Queues queues,
            List<Throughput> done,
            boolean gainless,
            double now) {
        double service = farm.meanServiceTime();
        double seconds = service > 0 ? Math.max(LEAST_SECONDS, SERVICE_TIMES * service) : LEAST_SECONDS;
        double lengths = (now - updated) / seconds;
        // Other servers would get through more or less in any case.
        gain.age(before.up().size() == farm.up().size() ? lengths : Double.POSITIVE_INFINITY);
        measure(farm, queues, done, seconds, now);
        updated = now;
        double used = queues.inTrial || queues.flooded ? 0 : lengths * queues.held / USED_UP;
        proved = Math.max(0, proved * Math.exp(-lengths / FADING) - used);
        double reach = REACH * (queues.held + queues.pastLimits);
        if (queues.inTrial && proved < reach) {
            // Where callers time out, a trial has the servers work for nobody, so one must do for the whole queue.
            proved = queues.callersLeave ? reach : proved + REACH * queues.pastLimits * Math.min(1, lengths);
        }
        gaining = gain.likely() || farm.up().stream().anyMatch(server -> server.growing() && server.limited());
        if ((gainless && !queues.callersLeave) || gaining || changed(before.servers(), farm.servers())) {
            proved = 0;
        }
        return !queues.inTrial && queues.held > proved ? seconds : 0;
    }

    /** Only a time in which a job waited for each worker counts, so that the throughput is not that of the arrivals. */
    private void measure(FarmEstimate farm, Queues queues, List<Throughput> jobs, double length, double now) {
        Throughput done = Throughput.NONE;
        for (Throughput job : jobs) {
            // Long jobs cause the queue that starts a trial, so what was done of them before it must not count in it.
            boolean early = trying && job.seconds() > Math.max(length / 2, now - began);
            double before = early ? 1 - (now - began) / job.seconds() : 0;
            if (early) {
                gain.held(job.faded(before).over(0), length);
            }
            done = done.plus(job.faded(1 - before));
        }
        // The worker that is kept for cheap jobs in a flood is mostly idle, which is no fault of the limits.
        done = done.over((now - updated) * (last.flooded && !trying ? 1 - 1.0 / farm.workers() : 1));
        boolean busy = last.held + last.pastLimits >= farm.workers();
        if (farm.up().stream().anyMatch(ServerEstimate::growing)) {
            gain.lifted();
        } else if (busy && trying) {
            gain.tried(done);
        } else if (busy && last.held > 0) {
            gain.held(done, length);
        }
        gain.suspect(farm.up().stream().anyMatch(server -> server.gain().clear()));
        trying = queues.inTrial || (trying && queues.pastLimits > farm.up().size());
        if (!trying) {
            gain.endTrial();
            began = now;
        }
        last = queues;
    }

    /** Whether trials have shown that more jobs at the servers do not help, for a queue as long as the present one. */
    public boolean proved() {
        return !last.inTrial && last.held <= proved;
    }

    /** Whether there are signs that they do. */
    public boolean gaining() {
        return gaining;
    }

    /** Whether the farm has been shown to get through more in trials, so that its limits are wrong. */
    public boolean gained() {
        return gain.shown();
    }

    /** Whether the workers are others than those that the proof is of. */
    private static boolean changed(List<ServerEstimate> before, List<ServerEstimate> servers) {
        return before.size() != servers.size()
                || servers.stream().anyMatch(server -> {
                    ServerEstimate was = before.get(server.index());
                    return server.workers().count() != was.workers().count() || server.limited() != was.limited();
                });
    }
}
