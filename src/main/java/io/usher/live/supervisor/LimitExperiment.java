package io.usher.live.supervisor;

import io.usher.live.decision.Congestion;
import io.usher.live.estimate.FarmEstimate;
import io.usher.live.job.FleetEvent.Trial;
import org.jspecify.annotations.Nullable;

/**
 * Finds the farms that get through more with a queue than their models say, as those that batch or grow do. A server
 * that is kept to its limit never shows that. So a trial lets jobs past the limits for a few seconds, and compares
 * their sizes under the standing models with those of the jobs before. If they seem smaller, the limits are lifted,
 * which is only a longer trial.
 */
public final class LimitExperiment {
    /** Servers that start workers on demand look at their queues once a second, and then need a moment. */
    private static final double LEAST_SECONDS = 3;

    /** A trial also lasts for this many mean service times, so that the jobs which it queues end in it. */
    private static final double SERVICE_TIMES = 5;

    /** Each pause between trials that find nothing, and each lift that follows another, is this many times the last. */
    private static final double BACK_OFF = 4;

    /** In lengths of a trial. Servers change, so limits are tried, and lifted ones put back, at least that often. */
    private static final double LONGEST_PAUSE = 512;

    /** The sum of log-likelihood ratios that shows a gain. Chance gets there in about one trial in 50 at most. */
    private static final double SHOWN = 4;

    /** A trial needs this many jobs before it, to be compared with. */
    private static final double LEAST_JOBS = 15;

    /** A trial sends the servers this share of the queue. A lift of this many lengths sends all of it. */
    private static final double TRIAL_SHARE = 0.25;

    private static final double FULL_LIFT = 32;

    /** Sizes may have changed just before a trial, or for a moment only. A gain must show against both. */
    private SizeRatios lately = new SizeRatios(100);

    private SizeRatios usually = new SizeRatios(1000);
    private SizeRatios tried = new SizeRatios(1000);
    private double evidence;
    private boolean trying;

    /** Whether the servers are to get the whole queue, and whether one has turned out to have more workers. */
    private boolean whole;

    private boolean rose;
    private double now;
    private double trialEnd = Double.NEGATIVE_INFINITY;
    private double lowerEnd = Double.NEGATIVE_INFINITY;
    private double liftEnd = Double.NEGATIVE_INFINITY;

    /** That of a trial, in seconds. The pause and the lift are in these lengths. */
    private double length = LEAST_SECONDS;

    private double pause = 2;
    private double lift = 2;

    /** That of the latest lift. */
    private double share;

    /** The longest queue of the present trial, and the longest for which trials have found no gain. */
    private int longest;

    private double proved;

    /**
     * The queue at one moment.
     *
     * @param waiting the jobs that are held, or would be if they had not been refused
     * @param past those at the servers beyond their limits
     * @param inTrial whether a trial is running, which another instance may have begun
     * @param stalled whether no server ends any job, although all should have ended long ago
     */
    public record Queue(int waiting, int past, boolean inTrial, boolean stalled) {}

    /** @param ratio the job's size under its server's model, over the size that was expected of it */
    public void ended(boolean pastLimit, double ratio, double weight) {
        if (pastLimit && trying) {
            tried.add(ratio, weight);
        } else if (!pastLimit && !trying) {
            lately.add(ratio, weight);
            usually.add(ratio, weight);
        }
    }

    /** Notes that a server has turned out to have more workers than before, and so may have more still. */
    public void rose() {
        rose = true;
    }

    /** Notes that servers have come or gone. An autoscaler may go by their queues, which holding would hide from it. */
    public void scaled() {
        whole = true;
    }

    /** Whether sizes are being compared. A model of shared cores must then stand, or it would absorb the gain. */
    public boolean measuring() {
        return trying && !lifted();
    }

    public boolean lifted() {
        return now < liftEnd;
    }

    /** Whether trials have shown that more jobs at the servers do not help, for a queue of this length. */
    public boolean proved(int waiting) {
        return waiting <= proved;
    }

    /**
     * Returns the trial that is to begin, if any.
     *
     * @param spread how unlike the sizes are, from 0 to 1
     */
    public @Nullable Trial review(FarmEstimate farm, Queue queue, Congestion traffic, double spread, double time) {
        now = time;
        double service = farm.meanServiceTime();
        length = service > 0 ? Math.max(LEAST_SECONDS, SERVICE_TIMES * service) : LEAST_SECONDS;
        longest = Math.max(longest, queue.waiting + queue.past);
        trying |= queue.inTrial;
        trialEnd = queue.inTrial ? now : trialEnd;
        whole |= queue.stalled && !(lifted() && share == 1);
        if (whole || rose) {
            // Servers that rise again and again are growing. Once each, or a few times, may be chance or a change.
            lift = rose && lifted()
                    ? Math.min(
                            LONGEST_PAUSE,
                            lift
                                    * Math.pow(
                                            BACK_OFF,
                                            1.0 / Math.max(3, farm.up().size())))
                    : lift;
            return lift();
        }
        // The jobs that a trial has queued get a moment to end.
        if (queue.inTrial || now < lowerEnd || (trying && queue.past > 0 && now < trialEnd + length / 3)) {
            return null;
        }
        // In a flood only cheap jobs get past the limits, and no gain on those counts.
        if (trying && gained(traffic.order().flood() ? 2 : spread, farm.workers())) {
            whole = evidence > 4 * SHOWN;
            return lift();
        }
        if (queue.waiting > 0
                && traffic.overloaded()
                && now > lowerEnd + 3 * length
                && farm.up().stream().anyMatch(server -> server.belief().mayBeLower())) {
            lowerEnd = now + length;
            return new Trial(length, 0, true);
        }
        // In a flood, a trial puts cheap jobs behind costly ones.
        double due = trialEnd + length * (traffic.order().flood() ? LONGEST_PAUSE : pause);
        if (lately.jobs() > LEAST_JOBS && (queue.waiting > proved || (queue.waiting > 0 && now > due))) {
            longest = queue.waiting;
            tried = new SizeRatios(1000);
            return new Trial(length, TRIAL_SHARE, false);
        }
        return null;
    }

    /** Ends a trial. The more unlike the sizes are, the more throughput it takes to outweigh the order of release. */
    private boolean gained(double spread, int workers) {
        trying = false;
        boolean afterLift = now < liftEnd + length;
        double found = afterLift
                ? 0
                : Math.min(tried.evidenceOfGain(usually, spread / 2), tried.evidenceOfGain(lately, spread / 2));
        evidence = Math.max(0, evidence + found);
        lift = found < -SHOWN / 2 ? Math.max(1, lift / 2) : lift;
        if (evidence <= SHOWN) {
            // A trial that hints at a gain is repeated at once. A clear one stands for twice its queue.
            proved = afterLift || found > SHOWN / 8 ? 0 : Math.max(proved, (evidence > SHOWN / 4 ? 1 : 2) * longest);
            // A queue that is shorter than the workers shows little, so the next trial comes sooner.
            pause = Math.min(LONGEST_PAUSE, pause * (longest > workers ? BACK_OFF : 1.5));
        }
        return evidence > SHOWN;
    }

    private Trial lift() {
        if (now > liftEnd) {
            lift = now > liftEnd + LONGEST_PAUSE * length ? BACK_OFF : Math.min(LONGEST_PAUSE, BACK_OFF * lift);
        }
        share = whole ? 1 : Math.max(lifted() ? share : 0, Math.min(1, lift / FULL_LIFT));
        liftEnd = now + lift * length;
        whole = false;
        rose = false;
        pause = 2;
        evidence = SHOWN / 2;
        lately = new SizeRatios(100);
        usually = new SizeRatios(1000);
        return new Trial(lift * length, share, false);
    }
}
