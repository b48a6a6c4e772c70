package io.usher.live;

import io.usher.live.backend.ArrivedJob;
import io.usher.live.backend.BackendPool;
import io.usher.live.backend.BackendState;
import io.usher.live.backend.InFlightJob;
import io.usher.live.backend.LeaseTable;
import io.usher.live.health.BackendStatus;
import io.usher.live.supervisor.PolicySupervisor;
import io.usher.live.supervisor.RuleStatus;
import io.usher.live.supervisor.TrafficEstimates;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.Decision;
import io.usher.policy.Policy;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * One tracked system. Deciding and reserving are one step under its lock, which is never held for a build or a replay.
 */
public final class Tracker {
    /** The seconds between looks at the servers' health and the estimates, unless something calls for one sooner. */
    private static final double REVIEW = 0.02;

    /** Where completions get lost, a worker may idle until the next look, so looks come this often. */
    private static final double REVIEW_WITH_LOSSES = 0.002;

    /** A default lease is at least this many times the job's expected stay. */
    private static final double LEASE_IN_STAYS = 5;

    private final TrackerEnvironment environment;
    private final Consumer<String> log;
    private final RandomGenerator random;
    private final String idPrefix;
    private final BackendPool pool;
    private final LeaseTable leases = new LeaseTable();
    private final TrafficEstimates traffic = new TrafficEstimates();
    private final CompletionHandler completions;
    private Revision revision;
    private long arrivals;
    private long admissions;
    private double now;
    private double nextReview;

    /** The parts that a new definition replaces. */
    private record Revision(
            SystemDefinition system,
            long number,
            TrackedJobReader reader,
            PolicySupervisor supervisor,
            ServerPicker picker) {}

    /** @param log takes a sentence for each change of rule or of a server's status */
    public Tracker(
            SystemDefinition system, long number, Policy policy, TrackerEnvironment environment, Consumer<String> log) {
        this.environment = environment;
        this.log = log;
        random = environment.randoms().get();
        idPrefix = Long.toHexString(random.nextLong()) + "-";
        pool = new BackendPool(log);
        completions = new CompletionHandler(pool, traffic, environment.lease());
        now = environment.clock().getAsDouble();
        revision = revise(system, number, policy);
        review();
    }

    /** Follows a new definition. The jobs and the estimates of the servers that remain are kept. */
    public synchronized void define(SystemDefinition system, long number, Policy policy) {
        advance();
        revision.supervisor.stop();
        revision = revise(system, number, policy);
        review();
    }

    private Revision revise(SystemDefinition system, long number, Policy policy) {
        pool.define(system, now, admissions > 0);
        leases.keepOnly(Set.copyOf(pool.all()));
        PolicySupervisor supervisor =
                new PolicySupervisor(system, policy, pool, traffic, environment.background(), log, random);
        return new Revision(
                system,
                number,
                new TrackedJobReader(system, traffic, pool),
                supervisor,
                new ServerPicker(system, pool, supervisor, traffic));
    }

    public synchronized void stop() {
        revision.supervisor.stop();
    }

    /**
     * Decides and reserves. A job that is already in flight keeps its server, and its lease is renewed.
     * @throws NoServerException if every eligible server is drained
     */
    public synchronized Placement place(TrackedJob request, Caller caller) {
        catchUp();
        String id = request.id() != null ? request.id() : idPrefix + arrivals++;
        InFlightJob known = leases.find(id);
        if (known != null) {
            leases.renew(known, now + lease(request.lease(), known));
            Decision.Action again =
                    new Decision.Action(known.backend.index(), known.choice.cost(), known.choice.breakdown());
            return new Placement(
                    id,
                    revision.system,
                    revision.number,
                    revision.supervisor.current().name(),
                    new Decision(List.of(again), List.of(), null));
        }
        ArrivedJob job = revision.reader.read(id, request, caller == Caller.PROXY, now);
        return admit(job, revision.picker.pick(job, admissions, now, caller == Caller.API));
    }

    private Placement admit(ArrivedJob arrived, ServerPicker.Pick pick) {
        Decision.Action choice = pick.decision().actions().get(0);
        if (!leases.consumeEarlyCompletion(arrived.id(), now - environment.lease())) {
            InFlightJob job = new InFlightJob(arrived, pool.all().get(choice.server()), choice, ++admissions, now);
            leases.admit(job, now + lease(arrived.lease(), job));
        }
        return new Placement(arrived.id(), revision.system, revision.number, pick.rule(), pick.decision());
    }

    private double lease(@Nullable Double asked, InFlightJob job) {
        return asked != null
                ? asked
                : Math.max(
                        environment.lease(),
                        LEASE_IN_STAYS * (job.estimate + job.backend.queue().backlog()));
    }

    /** Returns false if the job is not in flight: the completion is a repeat, is late, or has come before its job. */
    public synchronized boolean complete(Completion completion) {
        catchUp();
        InFlightJob job = leases.find(completion.id());
        if (job == null) {
            InFlightJob expired = leases.unmatched(completion.id(), now);
            if (expired != null && revision.system.learn()) {
                completions.endedLate(expired, completion, now);
            }
            return false;
        }
        BackendStatus before = job.backend.health().status();
        leases.release(job);
        completions.ended(job, completion, revision.system.learn(), now);
        if (job.backend.health().status() != before) {
            review();
        }
        return true;
    }

    /** A drained server gets no new jobs, and finishes those that it has. */
    public synchronized LiveState drain(String server, boolean drained) {
        BackendState backend = pool.find(server);
        (backend != null ? backend : pool.all().get(revision.system.index().of("server", server)))
                .health()
                .drain(drained);
        return state();
    }

    public LiveState state() {
        return state(true);
    }

    /** @param withClasses whether to list the classes, which takes most of the time */
    public synchronized LiveState state(boolean withClasses) {
        advance();
        review();
        RuleStatus rule = revision.supervisor.status();
        return new LiveState(
                pool.all().stream().map(LiveState.Queue::of).toList(),
                rule.name(),
                rule,
                revision.supervisor.degraded(),
                LiveState.Estimates.of(traffic, pool.capacity(), revision.system.learn(), withClasses),
                leases.expired());
    }

    private void advance() {
        now = Math.max(now, environment.clock().getAsDouble());
        pool.advance(now);
        leases.expire(now);
    }

    private void catchUp() {
        advance();
        if (now >= nextReview) {
            review();
        }
    }

    private void review() {
        nextReview = now + (pool.losesCompletions() ? REVIEW_WITH_LOSSES : REVIEW);
        if (revision.system.learn()) {
            traffic.sizes()
                    .publish(pool.all().stream()
                            .map(BackendState::speedEstimator)
                            .toList());
        }
        pool.review(now);
        revision.supervisor.review(now, 0);
    }
}
