package io.usher.live.backend;

import io.usher.live.estimate.LossEstimator;
import io.usher.live.estimate.SizeEstimate;
import java.util.List;

/**
 * Watches one server's jobs that run longer than expected. They may be lost, idle or merely long, or the server may
 * hang.
 */
final class OverdueJobs {
    /**
     * A job has hung after this many seconds at least, and three times what makes it overdue. A long pause of a JVM is
     * shorter.
     */
    private static final double LEAST_PATIENCE = 2;

    private static final double PATIENCE = 3;

    /** This many hung jobs, with none ending, show a hang even on a server with more workers. */
    private static final int HUNG_JOBS = 2;

    /** The slowdown is a mean over this many jobs, to follow a server whose jobs share its cores. */
    private static final double SLOWDOWN_MEMORY = 10;

    /** Two completions in a row are seldom lost, and three hardly ever. */
    private static final int LEAST_ALLOWANCE = 3;

    private final BackendQueue queue;
    private final LossEstimator losses;

    /** How much longer than their estimates the latest jobs took. */
    private double slowdown = 1;

    private double lastServed = Double.NEGATIVE_INFINITY;

    /**
     * The jobs that may still be set aside. Each served job earns half of one, and each mistake costs one more. So a
     * server that hangs, or that is slower than it seems, can never be made to look idle again and again.
     */
    private double allowance = LEAST_ALLOWANCE;

    private int overdue;

    OverdueJobs(BackendQueue queue, LossEstimator losses) {
        this.queue = queue;
        this.losses = losses;
    }

    /** The jobs in service that were overdue at the last look. */
    int count() {
        return Math.min(overdue, queue.serving().size());
    }

    boolean isOverdue(InFlightJob job) {
        return queue.served(job) > job.overdueAfter * Math.max(1, slowdown);
    }

    void served(InFlightJob job, int workers, double now) {
        lastServed = now;
        allowance = Math.min(Math.max(LEAST_ALLOWANCE, workers), allowance + 0.5);
        if (job.running() && !job.setAside && job.estimate > 0) {
            slowdown += (Math.min(SLOWDOWN_MEMORY, queue.served(job) / job.estimate) - slowdown) / SLOWDOWN_MEMORY;
        }
    }

    /**
     * A server that has done real work on a later job is alive, so its overdue jobs from before that one are taken to
     * be lost or idle.
     */
    void setAsideOlderThan(InFlightJob job) {
        List<InFlightJob> serving = queue.serving();
        for (int i = serving.size() - 1; i >= 0; i--) {
            InFlightJob older = serving.get(i);
            if (older.number < job.number && isOverdue(older) && mayBeLost(older)) {
                setAside(older);
            }
        }
    }

    /** Sets a job aside if the allowance has room for it, and tells whether it had. */
    boolean setAside(InFlightJob job) {
        if (allowance < 1) {
            return false;
        }
        allowance--;
        queue.setAside(job);
        return true;
    }

    /** A job that was set aside has been served after all. */
    void mistaken() {
        allowance = Math.max(-LEAST_ALLOWANCE, allowance - 1);
        losses.found();
    }

    /** A job of a class that is new, or long, may be overdue only because its estimate is not trusted yet. */
    private boolean mayBeLost(InFlightJob job) {
        SizeEstimate size = job.arrived.size();
        return size.familiar()
                || (losses.common() && queue.served(job) > losses.overdueAfter(job.estimate, size.noise()));
    }

    /** Counts the overdue jobs. Where losses are common, it sets them aside without waiting for proof. */
    void review() {
        overdue = 0;
        List<InFlightJob> serving = queue.serving();
        for (int i = serving.size() - 1; i >= 0; i--) {
            if (isOverdue(serving.get(i))) {
                overdue += losses.common() && mayBeLost(serving.get(i)) && setAside(serving.get(i)) ? 0 : 1;
            }
        }
    }

    boolean stalled(int workers) {
        return count() >= Math.min(workers, Math.max(HUNG_JOBS, queue.serving().size()));
    }

    /** Only jobs of a familiar class can hang, since a new route may take any time. */
    boolean hung(int workers, double now) {
        int needed = Math.min(workers, HUNG_JOBS);
        return overdue >= needed
                && queue.serving().stream()
                                .filter(job -> job.arrived.size().familiar()
                                        && Math.min(queue.served(job), now - lastServed)
                                                > Math.max(LEAST_PATIENCE, PATIENCE * job.overdueAfter))
                                .count()
                        >= needed;
    }
}
