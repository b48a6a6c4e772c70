package io.usher.live;

import io.usher.live.activity.ActivityRecorder;
import io.usher.live.backend.ArrivedJob;
import io.usher.live.backend.BackendPool;
import io.usher.live.backend.BackendState;
import io.usher.live.backend.InFlightJob;
import io.usher.live.backend.LeaseTable;
import io.usher.live.job.Caller;
import io.usher.live.job.FleetEvent;
import io.usher.live.job.FleetLink;
import io.usher.live.supervisor.PolicySupervisor;
import io.usher.live.supervisor.TrafficEstimates;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.Decision;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads, places and reserves the jobs of one revision of a system. */
final class JobAdmitter {
    /** A default lease is at least this many times the job's expected stay. */
    private static final double LEASE_IN_STAYS = 5;

    final SystemDefinition system;
    final TrackedJobReader reader;
    final PolicySupervisor supervisor;
    private final long revision;
    private final BackendPool pool;
    private final LeaseTable leases;
    private final double defaultLease;
    private final ServerPicker picker;
    private final FleetLink fleet;
    private final ActivityRecorder activity;

    JobAdmitter(
            SystemDefinition system,
            long revision,
            PolicySupervisor supervisor,
            BackendPool pool,
            LeaseTable leases,
            TrafficEstimates traffic,
            double defaultLease,
            FleetLink fleet) {
        this.fleet = fleet;
        activity = traffic.activity();
        this.system = system;
        this.revision = revision;
        this.supervisor = supervisor;
        this.pool = pool;
        this.leases = leases;
        this.defaultLease = defaultLease;
        reader = new TrackedJobReader(system, traffic, pool);
        picker = new ServerPicker(system, pool, supervisor, traffic);
    }

    /** If the job is in flight, renews its lease and returns its server. Otherwise returns null. */
    @Nullable
    Placement renew(String id, @Nullable Double lease, double now) {
        InFlightJob job = leases.find(id);
        if (job == null) {
            return null;
        }
        leases.renew(job, now + lease(lease, job));
        fleet.publish(() -> event(job, now));
        Decision.Action again = new Decision.Action(job.backend.index(), job.choice.cost(), job.choice.breakdown());
        return new Placement(
                id,
                system,
                revision,
                supervisor.current().name(),
                new Decision(List.of(again), List.of(), null),
                -1,
                null);
    }

    /** Places a job by the rule that decides now. */
    Placement placeAtOnce(ArrivedJob job, double now) {
        ServerPicker.Pick pick = picker.pick(job, leases.admissions(), now, explained(job, now));
        return admit(job, pick.rule(), pick.decision(), -1, now);
    }

    /** Whether every action's cost is wanted, and not only the choice. */
    boolean explained(ArrivedJob job, double now) {
        return !job.origin().remote() && (job.origin().caller() == Caller.API || activity.samples(now));
    }

    /**
     * Whether holding the job would serve nothing: it needs no worker, it has ended already, or a server that is out
     * needs a probe.
     */
    boolean mustGoAtOnce(ArrivedJob job, double now) {
        return job.size().idle()
                || leases.endedEarly(job.id(), now - defaultLease)
                || picker.needsProbe(job, leases.admissions(), now);
    }

    Placement admit(ArrivedJob arrived, String rule, Decision decision, int awaited, double now) {
        Decision.Action choice = decision.actions().get(0);
        activity.decided(arrived, rule, decision, awaited, system, now);
        if (leases.endedEarly(arrived.id(), now - defaultLease)) {
            leases.consumeEarlyCompletion(arrived.id());
            fleet.publish(() -> new FleetEvent.Gone(arrived.id()));
        } else {
            InFlightJob job =
                    new InFlightJob(arrived, pool.all().get(choice.server()), choice, leases.admissions() + 1, now);
            leases.admit(job, now + lease(arrived.lease(), job));
            fleet.publish(() -> event(job, now));
        }
        return new Placement(arrived.id(), system, revision, rule, decision, awaited, null);
    }

    /** Puts a job on the server that another instance chose for it, unless its completion has come here first. */
    void admitRemote(ArrivedJob arrived, BackendState backend, double age, double lease, double now) {
        if (leases.endedEarly(arrived.id(), now - defaultLease)) {
            leases.consumeEarlyCompletion(arrived.id());
            fleet.publish(() -> new FleetEvent.Gone(arrived.id()));
            return;
        }
        InFlightJob job = new InFlightJob(
                arrived, backend, new Decision.Action(backend.index(), 0, null), leases.admissions() + 1, now - age);
        leases.admit(job, now + lease);
        if (age > 0) {
            job.heardOfLate();
        }
    }

    static FleetEvent.Admitted event(InFlightJob job, double now) {
        return job.arrived
                .origin()
                .admitted(job.arrived.id(), job.backend.server().id(), now - job.admitted, job.expires() - now);
    }

    private double lease(@Nullable Double asked, InFlightJob job) {
        return asked != null
                ? asked
                : Math.max(
                        defaultLease,
                        LEASE_IN_STAYS * (job.estimate + job.backend.queue().backlog()));
    }
}
