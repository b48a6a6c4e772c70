package io.usher.live;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.usher.live.decision.Admission;
import io.usher.live.decision.Choice;
import io.usher.live.decision.OverdueJobs;
import io.usher.live.decision.ServerPicker;
import io.usher.live.estimate.FarmEstimate;
import io.usher.live.estimate.ServerEstimate;
import io.usher.live.job.Caller;
import io.usher.live.job.Completion;
import io.usher.live.job.FleetEvent;
import io.usher.live.job.FleetLink;
import io.usher.live.job.Placement;
import io.usher.live.job.ReceivedJob;
import io.usher.live.job.TrackedJob;
import io.usher.live.ledger.ArrivedJob;
import io.usher.live.ledger.InFlightJob;
import io.usher.live.ledger.Ledger;
import io.usher.live.ledger.SizeEstimate;
import io.usher.live.observation.Observation;
import io.usher.model.state.Job;
import io.usher.model.validation.Limits;
import io.usher.policy.Decision;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Puts jobs on servers and takes them off again, and notes what the learner is to hear of. It runs under the lock. */
final class JobAdmitter {
    /** A default lease is at least this many times the job's expected stay. */
    private static final double LEASE_IN_STAYS = 5;

    /** A proxy's pick works out no costs but the least, so one decision in this many seconds is made in full. */
    private static final double SAMPLE_EVERY = 0.5;

    final OverdueJobs overdue;
    private final Ledger ledger;
    private final FleetLink fleet;
    private final double defaultLease;
    Snapshot snapshot;

    /** Whether an observation may change a server's status, and so should not wait for the next review. */
    boolean urgent;

    /** When a caller last asked that could not wait. */
    double lastUnheld = Double.NEGATIVE_INFINITY;

    private List<Observation> observations = new ArrayList<>();
    private long arrivals;
    private double nextSample = Double.NEGATIVE_INFINITY;

    JobAdmitter(Ledger ledger, Snapshot snapshot, FleetLink fleet, double defaultLease) {
        this.ledger = ledger;
        this.snapshot = snapshot;
        this.fleet = fleet;
        this.defaultLease = defaultLease;
        overdue = new OverdueJobs(ledger, observation -> observations.add(observation));
    }

    int waitingObservations() {
        return observations.size();
    }

    List<Observation> takeObservations() {
        List<Observation> taken = observations;
        observations = new ArrayList<>();
        urgent = false;
        return taken;
    }

    void drain(FleetEvent.Drain drain) {
        ServerEstimate server = snapshot.find(drain.server());
        ledger.drain(drain, server == null ? null : server.backend());
        urgent = true;
    }

    /** Reads a job that has just come to this instance. It does not count as an arrival until it is noted. */
    ArrivedJob read(ReceivedJob job) {
        return snapshot.revision().read(job, null, arrivals, ledger.now());
    }

    /** Reads a job of another instance. Only one that has just come counts as an arrival. */
    ArrivedJob readRemote(TrackedJob request, Caller caller, String instance, double age) {
        ArrivedJob job = snapshot.revision()
                .read(
                        ReceivedJob.fromAnotherInstance(request, caller),
                        instance,
                        age == 0 ? arrivals : -1,
                        ledger.now() - age);
        return age == 0 ? note(job) : job;
    }

    ArrivedJob note(ArrivedJob job) {
        arrivals++;
        observations.add(new Observation.Arrival(job));
        return job;
    }

    /** Notes that a held job is refused, and returns its actions. */
    Placement refused(ArrivedJob job, Choice choice) {
        givenUp(job);
        observations.add(new Observation.Refused(job));
        return sampled(job, choice);
    }

    /** Notes that a held job will reach no server. */
    void givenUp(ArrivedJob job) {
        observations.add(new Observation.GivenUp(job, ledger.now()));
    }

    Admission admission(ArrivedJob job, int others, IntUnaryOperator claimed) {
        Revision revision = snapshot.revision();
        return new Admission(ledger, snapshot.farm(), revision.system.learn(), revision.job(job), others, claimed);
    }

    Admission admission(ArrivedJob job) {
        return admission(job, ledger.held.size(), server -> 0);
    }

    /** If the job is in flight, renews its lease and returns its server. Otherwise returns null. */
    @Nullable
    Placement renew(TrackedJob request) {
        InFlightJob job = ledger.find(requireNonNull(request.id()));
        if (job == null) {
            return null;
        }
        lease(job, request.lease());
        Decision.Action first = job.terms.choice();
        Decision.Action again = new Decision.Action(job.backend.index(), first.cost(), first.breakdown(), first.step());
        Decision decision = new Decision(List.of(again), List.of(), null);
        return placement(job.arrived, new Choice(snapshot.rules().current().name(), decision));
    }

    /** Places a job by the rule that decides now. */
    Placement placeAtOnce(ArrivedJob job) {
        return placeAtOnce(job, admission(job));
    }

    Placement placeAtOnce(ArrivedJob job, Admission admission) {
        return admit(job, admission.job, ServerPicker.pick(admission, job.size(), snapshot.rules(), explained(job)));
    }

    /** Whether every action's cost is wanted, and not only the choice. */
    boolean explained(ArrivedJob job) {
        return !job.remote() && (job.caller() == Caller.API || ledger.now() >= nextSample);
    }

    boolean endedEarly(ArrivedJob job) {
        return ledger.recentIds.endedEarly(job.id(), ledger.now() - defaultLease);
    }

    Placement admit(ArrivedJob arrived, Job job, Choice choice) {
        Placement placement = sampled(arrived, choice);
        InFlightJob admitted = enter(arrived, job, choice.decision().actions().get(0), 0);
        if (admitted != null) {
            lease(admitted, arrived.request().lease());
        }
        return placement;
    }

    private Placement sampled(ArrivedJob job, Choice choice) {
        Placement placement = placement(job, choice);
        if (ledger.now() >= nextSample) {
            nextSample = ledger.now() + SAMPLE_EVERY;
            observations.add(new Observation.Decided(job, placement, ledger.now()));
        }
        return placement;
    }

    /** Puts a job on its server, with no lease yet. It returns null if the job's completion has come first. */
    @Nullable
    InFlightJob enter(ArrivedJob arrived, Job job, Decision.Action choice, double age) {
        if (endedEarly(arrived)) {
            ledger.recentIds.forget(arrived.id());
            fleet.publish(() -> new FleetEvent.Gone(arrived.id()));
            return null;
        }
        FarmEstimate farm = snapshot.farm();
        ServerEstimate server = farm.servers().get(choice.server());
        SizeEstimate size = arrived.size();
        double estimate = size.known() ? server.serviceTime(job) : 0;
        // A job of a class that is not familiar may be an idle connection, so it gets no longer than an ordinary one.
        double ordinary = farm.meanSize() / server.speed();
        double trusted = !size.familiar() && ordinary < estimate ? ordinary : estimate;
        double declaredSpeed = arrived.request().serviceTimes() != null || job.size() == 0
                ? server.server().speed()
                : job.size() / job.serviceTime(server.index());
        InFlightJob.Terms terms = new InFlightJob.Terms(
                choice,
                estimate,
                farm.losses().overdueAfter(trusted, size.noise()),
                declaredSpeed,
                job.holdingCost(server.index()),
                ledger.inTrial() && server.backend().queue().count() >= server.limit());
        return ledger.admit(arrived, server.backend(), terms, age);
    }

    private void lease(InFlightJob job, @Nullable Double asked) {
        double stay = job.terms.estimate() + job.backend.queue().backlog();
        double usual = job.arrived.mayBeLost() ? Math.max(defaultLease, LEASE_IN_STAYS * stay) : Limits.LARGEST;
        ledger.lease(job, requireNonNullElse(asked, usual));
        double now = ledger.now();
        fleet.publish(() -> job.event(now));
    }

    private Placement placement(ArrivedJob job, Choice choice) {
        Revision revision = snapshot.revision();
        return new Placement(job.id(), revision.system, revision.number, choice.rule(), choice.decision(), null);
    }

    /**
     * Takes a job off its server, and tells whether it was in flight. One that has outlived its lease still teaches.
     */
    boolean ended(Completion completion) {
        InFlightJob job = ledger.find(completion.id());
        if (fleet.status() != null && (job == null || job.arrived.remote())) {
            ledger.recentIds.reported(completion.id(), ledger.now());
        }
        if (job == null) {
            boolean unknown = ledger.recentIds.unmatched(completion.id(), ledger.now());
            InFlightJob expired = ledger.takeExpired(completion.id());
            if (expired != null) {
                observe(expired, completion);
            } else if (requireNonNullElse(completion.bypassed(), unknown && completion.server() != null)) {
                observations.add(new Observation.Unasked());
            }
            return false;
        }
        Observation.Ended ended = observe(job, completion);
        if (ended.tookItsTurn() && !job.arrived.size().idle()) {
            overdue.served(job, snapshot.farm().of(job.backend), snapshot.farm().losses());
        }
        boolean left = completion.outcome() != Completion.Result.ABORTED;
        ledger.remove(job, ended.tookItsTurn() ? ledger.now() - ended.time() : 0, left);
        return true;
    }

    private Observation.Ended observe(InFlightJob job, Completion completion) {
        ServerEstimate server = requireNonNullElse(
                snapshot.find(completion.server()), snapshot.farm().of(job.backend));
        double meanService = snapshot.farm().meanSize() / server.speed();
        Observation.Ended ended =
                Observation.Ended.of(completion, job, server.backend(), meanService, defaultLease, ledger.now());
        observations.add(ended);
        job.backend.reported();
        boolean retried = !server.backend().equals(job.backend) && completion.retried();
        if (retried) {
            observations.add(new Observation.Retried(job, ledger.now()));
        }
        urgent |= retried || ended.outcome().blamesServer() || !server.status().available();
        return ended;
    }
}
