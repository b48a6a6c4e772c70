package io.usher.live.ledger;

import io.usher.live.job.FleetEvent;
import io.usher.model.state.RemainingWork;
import io.usher.policy.Decision;

/** A job that has been given a server, and has not been reported to have ended. */
public final class InFlightJob {
    /** An ordinary job is seldom overtaken by this many later ones for each worker, however slow its server is. */
    private static final int OVERTAKERS = 5;

    public final ArrivedJob arrived;
    public final Backend backend;
    public final Terms terms;
    public final double admitted;

    /** Its place in the order of admission. */
    public final long number;

    /** The jobs that counted at its server when it came. */
    public final int found;

    /** The jobs that its server had served when it came. */
    private final long servedBefore;

    /** The fleet's thread reads it without the lock. */
    volatile double expires;

    /** Whether it is no longer counted, since it was set aside or its lease has run out. */
    boolean setAside;

    /** Its discipline's key, which is fixed while it waits. */
    double key;

    /** Whether it is not known when it started, as when the job before it was lost or given up. */
    boolean unsureStart;

    /** The service that it had when it last stopped. */
    private double banked;

    /** Its queue's clock when it last started, or NaN while it waits. */
    private double started = Double.NaN;

    /**
     * What was expected of a job on its server when it was placed there.
     *
     * @param estimate its service time, or 0 if nothing was known
     * @param overdueAfter the service after which it is overdue
     * @param inTrial whether a trial let it past the limit
     * @param declaredSpeed the speed that the system declares for its class on that server
     */
    public record Terms(
            Decision.Action choice,
            double estimate,
            double overdueAfter,
            double declaredSpeed,
            double holdingCost,
            boolean inTrial) {}

    InFlightJob(ArrivedJob arrived, Backend backend, Terms terms, long number, double admitted) {
        this.arrived = arrived.on(backend.id);
        this.backend = backend;
        this.terms = terms;
        this.number = number;
        this.admitted = admitted;
        found = backend.queue().count();
        servedBefore = backend.served;
    }

    /** When its lease ends. */
    public double expires() {
        return expires;
    }

    /** Whether it waited at the balancer, for longer than it takes to decide. */
    public boolean wasHeld() {
        return admitted - arrived.time() > ArrivedJob.DECIDING;
    }

    public boolean isSetAside() {
        return setAside;
    }

    /** Whether its completion is taken to be lost. Only a familiar class is trusted to have ended by then. */
    public boolean presumedEnded() {
        return setAside && arrived.size().familiar() && arrived.mayBeLost();
    }

    /**
     * Whether running long may mean that it keeps no worker: it may be lost, or of a class that is not known to work.
     */
    public boolean mayKeepNoWorker() {
        return arrived.mayBeLost() || !arrived.size().familiar();
    }

    /** Whether it has a worker, as far as can be told. */
    public boolean running() {
        return !Double.isNaN(started);
    }

    /** Whether the time since its start is known to be service. */
    public boolean timed() {
        return running() && !unsureStart;
    }

    /** Whether so many later jobs have been served before it that it may be lost, or an idle connection. */
    public boolean lingers() {
        return overtakers() >= (long) OVERTAKERS * backend.queue().places;
    }

    /** Where a job is in the order in which its server ends them. */
    public enum Standing {
        /** It is about where the order of arrival puts it. */
        IN_ORDER,
        /** It is ahead of the jobs that it found, or a few later ones have passed it. */
        OUT_OF_ORDER,
        /** It would linger on one worker. Idle jobs that pass for work make a server seem to have more. */
        OVERTAKEN,
        LINGERING
    }

    public Standing standing() {
        if (Math.abs(overtakers()) < Math.min(OVERTAKERS, backend.queue().places)) {
            return Standing.IN_ORDER;
        }
        return lingers() ? Standing.LINGERING : overtakers() >= OVERTAKERS ? Standing.OVERTAKEN : Standing.OUT_OF_ORDER;
    }

    /** The jobs that its server has served since it came, beyond those that it found. */
    private long overtakers() {
        return backend.served - servedBefore - found;
    }

    /** Whether a later job waits for its worker, and none has ended out of turn since it came. */
    public boolean keepsOthersWaiting() {
        return running() && !setAside && backend.queue().anyWaiting() && backend.lastOutOfTurn < admitted;
    }

    /** The service that it has had, as far as can be told. */
    public double service() {
        return running() ? Math.max(0, banked + backend.queue().clock - started) : banked;
    }

    public FleetEvent.Admitted event(double now) {
        return new FleetEvent.Admitted(
                arrived.request(),
                arrived.caller(),
                backend.id,
                now - admitted,
                expires - now,
                setAside && !arrived.mayBeLost());
    }

    void start(double clock) {
        started = clock;
    }

    void stop() {
        banked = service();
        started = Double.NaN;
    }

    /** The service still to come. An overdue job never looks finished, and looks the longer the later it is. */
    public double remaining() {
        double service = service();
        return Math.max(
                service - terms.estimate,
                RemainingWork.expected(terms.estimate, service, arrived.size().noise()));
    }
}
