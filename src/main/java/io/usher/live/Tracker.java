package io.usher.live;

import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;

import io.usher.model.request.DecisionRequestReader;
import io.usher.model.state.Job;
import io.usher.model.state.QueueDetail;
import io.usher.model.state.RequiredState;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.MessageText;
import io.usher.model.text.SignificantDigits;
import io.usher.policy.Decision;
import io.usher.policy.FallbackNotice;
import io.usher.policy.Policy;
import io.usher.policy.PolicyBuildHandle;
import java.util.List;
import java.util.Set;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** One tracked system. Deciding and reserving are one step under its lock, which is never held for a build. */
public final class Tracker {
    /** The seconds between looks at the servers' health and the estimates, unless something calls for one sooner. */
    private static final double REVIEW = 0.02;

    /** Jobs admitted closer together than this may reach their server in either order. */
    private static final double RACE = 0.002;

    /** A default lease is at least this many times the job's expected stay. */
    private static final double LEASE_IN_STAYS = 5;

    private final DoubleSupplier clock;
    private final double defaultLease;
    private final String idPrefix;
    private final Roster roster = new Roster();
    private final Ledger ledger = new Ledger();
    private final Learner learner = new Learner();
    private final Demand demand = new Demand();
    private final Pilot pilot;
    private SystemDefinition system;
    private DecisionRequestReader reader;
    private long revision;
    private long jobs;
    private double now;
    private double nextReview = Double.NEGATIVE_INFINITY;

    /**
     * @param clock in seconds; it never goes back
     * @param lease for jobs that name none
     * @param builder builds a policy in the background
     */
    public record Surroundings(
            DoubleSupplier clock,
            double lease,
            Function<SystemDefinition, PolicyBuildHandle> builder,
            Supplier<RandomGenerator> randoms) {}

    public Tracker(SystemDefinition system, long revision, Policy policy, Surroundings surroundings) {
        RandomGenerator random = surroundings.randoms().get();
        clock = surroundings.clock();
        defaultLease = surroundings.lease();
        idPrefix = Long.toHexString(random.nextLong()) + "-";
        pilot = new Pilot(system, roster, demand, learner, surroundings.builder(), random);
        this.system = system;
        reader = new DecisionRequestReader(system, policy.needs());
        now = clock.getAsDouble();
        define(system, revision, policy);
    }

    /** Follows a new definition. The jobs and the estimates of the servers that remain are kept. */
    public synchronized void define(SystemDefinition changed, long number, Policy policy) {
        advance();
        system = changed;
        revision = number;
        reader = new DecisionRequestReader(changed, RequiredState.ofEach(changed, false, QueueDetail.NOTHING));
        roster.define(changed.servers(), now, jobs > 0);
        ledger.keepOnly(Set.copyOf(roster.lanes()), now);
        pilot.define(changed, policy);
        review();
    }

    public synchronized void stop() {
        pilot.stop();
    }

    /**
     * Decides and reserves. A job that is already in flight keeps its server, and its lease is renewed.
     *
     * @param explained whether every action and its cost is wanted
     * @throws NoServerException if every eligible server is drained
     */
    public synchronized Placement place(TrackedJob request, boolean explained) {
        catchUp();
        String id = requireNonNullElseGet(request.id(), () -> idPrefix + jobs);
        Flight known = ledger.find(id);
        if (known != null) {
            ledger.renew(known, now + lease(request, known));
            Decision.Action again =
                    new Decision.Action(known.lane.index, known.choice.cost(), known.choice.breakdown());
            return new Placement(
                    id, system, revision, pilot.plan().name(), new Decision(List.of(again), List.of(), null));
        }
        Guess guess = system.learn() ? learner.guess(request.jobClass(), request.size()) : null;
        Job job = reader.job(
                guess == null
                        ? request.request(request.size(), request.jobClass())
                        : request.request(guess.known() ? guess.work() : 1, declared(request.jobClass())));
        if (guess == null) {
            guess = new Guess(
                    "",
                    Double.NaN,
                    job.size(),
                    request.size() == null && request.serviceTimes() == null ? Guess.MEAN_NOISE : Guess.STATED_NOISE);
        }
        Placement placement = decide(id, job, guess, explained);
        Decision.Action choice = placement.decision().actions().get(0);
        Lane lane = roster.lanes().get(choice.server());
        lane.lastTaken = ++jobs;
        lane.health.took(now);
        demand.arrived(now, guess.work(), roster.capacity(), roster.workers());
        if (!ledger.endedEarly(id, now - defaultLease)) {
            Flight flight = new Flight(id, lane, jobs, now, job, guess, choice);
            ledger.add(flight, now + lease(request, flight));
        }
        return placement;
    }

    /** The class if the system has it, since a proxy names a route whether or not it is one. */
    public synchronized @Nullable String classFor(@Nullable String name) {
        return system.learn() ? name : declared(name);
    }

    private @Nullable String declared(@Nullable String name) {
        return name != null && reader.hasClass(name) ? name : null;
    }

    private double lease(TrackedJob request, Flight job) {
        return request.lease() != null
                ? request.lease()
                : Math.max(defaultLease, LEASE_IN_STAYS * (job.estimate + job.lane.backlog()));
    }

    private Placement decide(String id, Job job, Guess guess, boolean explained) {
        boolean[] open = new boolean[roster.lanes().size()];
        Lane trial = roster.trial(job, jobs, system.learn() && guess.work() <= 1.5 * learner.meanSize(), now);
        Plan plan = pilot.leastConnections();
        String degraded = pilot.degraded();
        if (trial != null) {
            open[trial.index] = true;
            degraded =
                    "This job is a probe of " + MessageText.quote(trial.server().id()) + ".";
        } else if (roster.openHealthy(job, now, open)) {
            plan = pilot.plan();
        } else {
            roster.openAny(job, open);
            degraded = "No server that the job may take is fully up.";
        }
        Decision decision = plan.decide(job, open, explained);
        return new Placement(
                id,
                system,
                revision,
                plan.name(),
                degraded == null
                        ? decision
                        : new Decision(
                                decision.actions(), decision.sequence(), new FallbackNotice(plan.name(), degraded)));
    }

    /** False if the job is not in flight: the completion is a repeat, is late, or has come before its job. */
    public synchronized boolean complete(Completion completion) {
        catchUp();
        Flight job = ledger.find(completion.id());
        if (job == null) {
            ledger.unmatched(completion.id(), now);
            return false;
        }
        Lane worker = requireNonNullElse(roster.find(completion.server()), job.lane);
        boolean moved = !worker.equals(job.lane);
        boolean ok = completion.outcome() == Completion.Result.OK;
        boolean wasUp = job.lane.health.condition().available()
                && worker.health.condition().available();
        // A duration that the clock belies by this much is in the wrong unit.
        double stay = completion.duration() == null || completion.duration() > now - job.admitted + defaultLease
                ? now - job.admitted
                : completion.duration();
        double service = ledger.remove(job, moved || !ok ? now : job.admitted + stay, ok && !moved);
        if (moved && completion.retried()) {
            roster.failed(job.lane, now);
        }
        if (moved) {
            // Only on an idle server is the whole stay known to be service.
            service = completion.duration() != null && worker.count() == 0 ? stay : Double.NaN;
        }
        if (ok) {
            pilot.finished(job.overtakerAdmitted - job.admitted > RACE && job.admitted + stay > job.overtakenAt - RACE);
            succeeded(job, worker, pilot.unordered() ? stay : service);
        } else if (completion.outcome() == Completion.Result.FAILED || job.longOverdue()) {
            roster.failed(worker, now);
        }
        if (!wasUp || !ok || moved) {
            review();
        }
        return true;
    }

    private void succeeded(Flight job, Lane worker, double service) {
        roster.succeeded(worker, service, now);
        if (system.learn() && service > 0) {
            learner.learn(job.guess, worker, service, roster.lanes().size());
        }
    }

    /** A drained server gets no new jobs, and finishes those that it has. */
    public synchronized LiveState drain(String server, boolean drained) {
        Lane lane = requireNonNullElseGet(
                roster.find(server), () -> roster.lanes().get(system.index().of("server", server)));
        lane.health.drained = drained;
        return state();
    }

    public synchronized LiveState state() {
        advance();
        review();
        List<LiveState.Queue> queues = roster.lanes().stream()
                .map(lane -> new LiveState.Queue(
                        lane.server().id(),
                        lane.inFlight(),
                        SignificantDigits.round(lane.backlog()),
                        SignificantDigits.round(lane.speed),
                        lane.health.condition().available(),
                        lane.health.condition(),
                        lane.health.completed,
                        lane.health.failed))
                .toList();
        double meanSize = system.learn() && learner.samples() > 0 ? learner.meanSize() : demand.meanWork();
        LiveState.Estimates estimates = new LiveState.Estimates(
                known(demand.rate()),
                known(meanSize),
                known(demand.rate() * meanSize / roster.capacity()),
                learner.samples(),
                learner.classes());
        return new LiveState(queues, pilot.plan().name(), pilot.degraded(), estimates, ledger.expired());
    }

    private static @Nullable Double known(double value) {
        return Double.isFinite(value) ? SignificantDigits.round(value) : null;
    }

    private void advance() {
        now = Math.max(now, clock.getAsDouble());
        roster.advance(now);
        ledger.expire(now);
    }

    private void catchUp() {
        advance();
        if (now >= nextReview) {
            review();
        }
    }

    private void review() {
        nextReview = now + REVIEW;
        if (system.learn()) {
            learner.publish(roster.lanes());
        }
        roster.review(now);
        pilot.review(now, ledger.size());
    }
}
