package io.usher.live;

import io.usher.live.backend.ArrivedJob;
import io.usher.live.backend.BackendPool;
import io.usher.live.backend.InFlightJob;
import io.usher.live.backend.LeaseTable;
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

    JobAdmitter(
            SystemDefinition system,
            long revision,
            PolicySupervisor supervisor,
            BackendPool pool,
            LeaseTable leases,
            TrafficEstimates traffic,
            double defaultLease) {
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
    Placement placeAtOnce(ArrivedJob job, Caller caller, double now) {
        ServerPicker.Pick pick = picker.pick(job, leases.admissions(), now, caller == Caller.API);
        return admit(job, pick.rule(), pick.decision(), -1, now);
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
        if (leases.endedEarly(arrived.id(), now - defaultLease)) {
            leases.consumeEarlyCompletion(arrived.id());
        } else {
            InFlightJob job =
                    new InFlightJob(arrived, pool.all().get(choice.server()), choice, leases.admissions() + 1, now);
            leases.admit(job, now + lease(arrived.lease(), job));
        }
        return new Placement(arrived.id(), system, revision, rule, decision, awaited, null);
    }

    private double lease(@Nullable Double asked, InFlightJob job) {
        return asked != null
                ? asked
                : Math.max(
                        defaultLease,
                        LEASE_IN_STAYS * (job.estimate + job.backend.queue().backlog()));
    }
}
