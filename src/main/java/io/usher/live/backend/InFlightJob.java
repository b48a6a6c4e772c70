package io.usher.live.backend;

import io.usher.model.state.Job;
import io.usher.model.state.RemainingWork;
import io.usher.policy.Decision;

/** A job that has been given a server, and has not been reported to have ended. */
public final class InFlightJob {
    public final ArrivedJob arrived;
    public final BackendState backend;
    public final Decision.Action choice;

    /** Its place in the order of admission. */
    public final long number;

    public final double admitted;

    /** The jobs that were at its server when it came. */
    public final int found;

    /** Its expected service time, or 0 if nothing is known yet. */
    public final double estimate;

    /** The speed that the system declares for this job's class on its server. */
    public final double declaredSpeed;

    final double holdingCost;
    double expires;

    /** The jobs that its server had served when it came. */
    long servedBefore;

    /** The service after which it is overdue. */
    double overdueAfter;

    /** The service after which a held job may take its place. */
    double doubtedAfter;

    /** Its discipline's key, which is fixed while it waits. */
    double key;

    /** Whether it is not known when it started, since the job before it was lost or given up. */
    boolean unsureStart;

    /** Whether it is taken to keep no worker busy, although it has not ended. */
    boolean setAside;

    /** Whether a later job was served that should have had to wait for it. */
    boolean overtaken;

    /**
     * The service that it had when it last stopped, and its queue's clock when it last started, or NaN while it waits.
     */
    private double banked;

    private double started = Double.NaN;

    public InFlightJob(ArrivedJob arrived, BackendState backend, Decision.Action choice, long number, double now) {
        this.arrived = arrived;
        this.backend = backend;
        this.choice = choice;
        this.number = number;
        Job job = arrived.job();
        admitted = now;
        found = backend.queue().count();
        estimate = arrived.size().known() ? backend.serviceTime(job) : 0;
        declaredSpeed = arrived.statesTimes() || job.size() == 0
                ? backend.server().speed()
                : job.size() / job.serviceTime(backend.index());

        holdingCost = job.holdingCost(backend.index());
    }

    /** When its lease ends. */
    public double expires() {
        return expires;
    }

    /** Marks a job that was heard of only well after it came, so that its time in service teaches nothing. */
    public void heardOfLate() {
        unsureStart = true;
    }

    boolean running() {
        return !Double.isNaN(started);
    }

    void start(double clock) {
        started = clock;
    }

    void stop(double clock) {
        banked = served(clock);
        started = Double.NaN;
    }

    /** The service that it has had, as far as can be told. */
    double served(double clock) {
        return running() ? Math.max(0, banked + clock - started) : banked;
    }

    /** The service still to come. An overdue job never looks finished, and looks the longer the later it is. */
    double remaining(double clock) {
        double served = served(clock);
        return Math.max(
                served - estimate,
                RemainingWork.expected(estimate, served, arrived.size().noise()));
    }

    /** A bound below {@link #remaining} that is quick to work out. */
    double leastRemaining(double clock) {
        return Math.abs(estimate - served(clock));
    }
}
