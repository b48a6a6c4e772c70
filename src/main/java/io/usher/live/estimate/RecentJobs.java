package io.usher.live.estimate;

import static java.util.Objects.requireNonNullElse;

import io.usher.model.server.Server;
import io.usher.simulation.workload.RecordedJob;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** The latest jobs, each with the estimate that it had and the work that it turned out to be, kept for a replay. */
public final class RecentJobs {
    /** This many jobs show a gain of about 10% on ordinary traffic, and replay in a few milliseconds. */
    public static final int KEPT = 4000;

    /** The work of a job that took up no worker. */
    private static final double NONE = -1;

    private final double[] times = new double[KEPT];
    private final double[] estimates = new double[KEPT];
    private final double[] noises = new double[KEPT];
    private final double[] works = new double[KEPT];
    private final double[] mostWorks = new double[KEPT];
    private final double[] responses = new double[KEPT];
    private final boolean[] foundNoQueue = new boolean[KEPT];
    private final double[] holdingCosts = new double[KEPT];
    private final double[] priorities = new double[KEPT];
    private final int[] serversUp = new int[KEPT];
    private long count;

    /**
     * The jobs in a form that another thread can replay.
     * @param noise the typical standard deviation of the log of a size, given its estimate
     * @param start when the first of them came, on the tracker's clock
     * @param responses by job, the response time that was measured, or NaN. A replay starts with empty servers, so
     *     it is NaN until the first job that found no queue.
     * @param servers the mean number of servers that were up when the jobs came
     */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    public record Sample(List<RecordedJob> jobs, double noise, double start, double[] responses, double servers) {
        /** Their work over what these servers can do in the time in which they came. */
        public double load(List<Server> servers) {
            return jobs.stream().mapToDouble(RecordedJob::size).sum()
                    / jobs.get(jobs.size() - 1).time()
                    / servers.stream().mapToDouble(Server::capacity).sum();
        }
    }

    /** The number of jobs that have ever been added. */
    public long count() {
        return count;
    }

    /** Jobs are added in the order of their numbers. An estimate is NaN if there is none. */
    public void add(
            long number, double now, double estimate, double noise, double holdingCost, double priority, int servers) {
        count = number + 1;
        int slot = (int) (number % KEPT);
        times[slot] = now;
        estimates[slot] = estimate;
        noises[slot] = noise;
        works[slot] = Double.NaN;
        mostWorks[slot] = Double.POSITIVE_INFINITY;
        responses[slot] = Double.NaN;
        foundNoQueue[slot] = false;
        holdingCosts[slot] = holdingCost;
        priorities[slot] = priority;
        serversUp[slot] = servers;
    }

    public void served(long number, double work) {
        if (kept(number)) {
            works[(int) (number % KEPT)] = work;
        }
    }

    /** Takes the work that would have filled the whole stay of a job whose service time is not known. */
    public void servedAtMost(long number, double work) {
        if (kept(number) && work > 0) {
            mostWorks[(int) (number % KEPT)] = work;
        }
    }

    /** @param atOnce whether it found a worker free */
    public void answered(long number, double response, boolean atOnce) {
        if (kept(number)) {
            responses[(int) (number % KEPT)] = response;
            foundNoQueue[(int) (number % KEPT)] = atOnce;
        }
    }

    private boolean kept(long number) {
        return number >= Math.max(0, count - KEPT);
    }

    /** Leaves out a job that took up no worker. */
    public void discard(long number) {
        served(number, NONE);
    }

    /**
     * A job whose work is not known borrows the error of one whose work is, since an exact estimate would flatter every
     * policy that uses it. Each error is lent once, so that one outlier does not stand for a whole queue.
     */
    public Sample sample() {
        List<RecordedJob> jobs = new ArrayList<>();
        double[] measured = new double[KEPT];
        boolean drained = false;
        Deque<Double> errors = new ArrayDeque<>();
        double servers = 0;
        double noise = 0;
        double weight = 0;
        double first = Double.NaN;
        for (long number = Math.max(0, count - KEPT); number < count; number++) {
            int slot = (int) (number % KEPT);
            if (estimates[slot] > 0 && works[slot] != NONE) {
                if (works[slot] > 0) {
                    errors.push(works[slot] / estimates[slot]);
                }
                double work = works[slot] > 0
                        ? works[slot]
                        : Math.min(mostWorks[slot], estimates[slot] * requireNonNullElse(errors.poll(), 1.0));
                first = jobs.isEmpty() ? times[slot] : first;
                drained |= foundNoQueue[slot];
                measured[jobs.size()] = drained ? responses[slot] : Double.NaN;
                jobs.add(new RecordedJob(
                        times[slot] - first, estimates[slot], work, holdingCosts[slot], priorities[slot]));
                noise += estimates[slot] * noises[slot];
                weight += estimates[slot];
                servers += serversUp[slot];
            }
        }
        return new Sample(jobs, weight == 0 ? 0 : noise / weight, first, measured, servers / jobs.size());
    }
}
