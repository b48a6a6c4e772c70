package io.usher.live;

import io.usher.live.decision.Congestion;
import io.usher.live.decision.Rules;
import io.usher.live.estimate.ClientShares;
import io.usher.live.estimate.FarmEstimate;
import io.usher.live.estimate.ServerEstimate;
import io.usher.live.estimate.ServerEstimator;
import io.usher.live.estimate.Visit;
import io.usher.live.health.BackendStatus;
import io.usher.live.job.FleetEvent;
import io.usher.live.job.FleetLink;
import io.usher.live.ledger.ArrivedJob;
import io.usher.live.ledger.Backend;
import io.usher.live.ledger.HoldQueue;
import io.usher.live.ledger.InFlightJob;
import io.usher.live.ledger.SizeEstimate;
import io.usher.live.observation.Observation;
import io.usher.live.supervisor.CongestionSupervisor;
import io.usher.live.supervisor.HoldSupervisor;
import io.usher.live.supervisor.LimitTrials;
import io.usher.live.supervisor.PolicySupervisor;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.MessageText;
import io.usher.model.validation.Limits;
import io.usher.policy.Policy;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Takes the observations from under the lock, has the estimators and the supervisors work on them outside it, and
 * publishes the next snapshot. It serves one thread at a time.
 */
final class Reviewer {
    /**
     * The jobs are listed under the lock at every review, to look for a closed loop. A crawler seldom has this many
     * connections, and by default no more jobs are held.
     */
    private static final int MOST_LISTED = 2000;

    final Learner learner;
    final PolicySupervisor policies;
    final HoldSupervisor holds;
    private final CongestionSupervisor congestion;
    private final LimitTrials trials = new LimitTrials();
    private final FleetLink fleet;
    private final Consumer<String> log;
    private final String secret;
    private Revision revision;
    private Snapshot snapshot;
    private List<ClientShares.Share> overShare = List.of();

    /** What a review reads from the ledger, in one hold of the lock. */
    private record Report(
            List<Observation> observations,
            Set<String> drained,
            Set<Backend> hung,
            long admissions,
            int present,
            CongestionSupervisor.Queue waiting,
            LimitTrials.Queues queues,
            double now) {
        static final Report EMPTY = new Report(
                List.of(), Set.of(), Set.of(), 0, 0, CongestionSupervisor.Queue.EMPTY, LimitTrials.Queues.EMPTY, 0);

        static Report take(LedgerLock.Guarded facts) {
            JobAdmitter admitter = facts.admitter();
            Set<Backend> hung = new HashSet<>();
            int held = facts.ledger().held.size();
            int present = held;
            int pastLimits = 0;
            double work = facts.ledger().held.work();
            for (ServerEstimate server : admitter.snapshot.farm().servers()) {
                present += server.backend().queue().count();
                pastLimits += Math.max(0, server.backend().queue().count() - server.limit());
                work += server.backend().queue().waitingWork();
                if (admitter.overdue.hung(server)) {
                    hung.add(server.backend());
                }
            }
            return new Report(
                    admitter.takeObservations(),
                    facts.ledger().drains.drained(),
                    hung,
                    facts.ledger().admissions(),
                    present,
                    new CongestionSupervisor.Queue(
                            held,
                            work / admitter.snapshot.farm().capacity(),
                            facts.ledger().held.longestWait(facts.ledger().now()),
                            facts.ledger().held.callersLeave()
                                    || facts.refuser().lately() > 0,
                            held + pastLimits > 0 && present <= MOST_LISTED ? jobs(facts) : List.of()),
                    new LimitTrials.Queues(
                            held + facts.refuser().lately(),
                            pastLimits,
                            facts.ledger().held.callersLeave(),
                            admitter.snapshot.congestion().floodOrder() != null,
                            facts.ledger().inTrial()),
                    facts.ledger().now());
        }

        private static List<ArrivedJob> jobs(LedgerLock.Guarded facts) {
            List<ArrivedJob> jobs = new ArrayList<>();
            facts.ledger().held.all().forEach(job -> jobs.add(job.arrived));
            for (ServerEstimate server : facts.admitter().snapshot.farm().servers()) {
                server.backend().queue().inOrder().forEach(job -> jobs.add(job.arrived));
            }
            return jobs;
        }
    }

    Reviewer(
            SystemDefinition system,
            long number,
            Policy policy,
            TrackerEnvironment environment,
            RandomGenerator random,
            FleetLink fleet,
            Consumer<String> log) {
        this.fleet = fleet;
        this.log = log;
        Executor background = environment.background();
        secret = environment.secret();
        learner = new Learner(environment.randoms().get().nextInt(), secret);
        learner.define(system, false, 0);
        revision = new Revision(system, number, learner.sizes, secret);
        policies = new PolicySupervisor(system, policy, backends(), learner.recent, background, log, random);
        holds = new HoldSupervisor(learner.recent, background, log);
        congestion = new CongestionSupervisor(learner.traffic, log);
        snapshot = next(Report.EMPTY);
    }

    Snapshot snapshot() {
        return snapshot;
    }

    List<ClientShares.Share> overShare() {
        return overShare;
    }

    /** Why no gain is to be claimed from a replay, or null if there is no such reason. */
    @Nullable
    String doubt() {
        FarmEstimate farm = snapshot.farm();
        if (farm.bypassed()) {
            return "Many requests go past Usher, and a replay leaves them out.";
        }
        if (farm.up().stream().anyMatch(ServerEstimate::elastic)) {
            return "The farm's capacity may depend on its queues, which a replay does not allow for.";
        }
        return holds.unexplained() || policies.unexplained()
                ? "The latest replay does not explain the response times that were measured."
                : null;
    }

    private List<Backend> backends() {
        return learner.servers().stream().map(server -> server.backend).toList();
    }

    /** Follows a new revision. Jobs are placed under the old one until the review that follows has published it. */
    void define(SystemDefinition system, long number, Policy policy, LedgerLock lock) {
        Report report = learn(lock);
        learner.define(system, report.admissions > 0, report.now);
        revision = new Revision(system, number, learner.sizes, secret);
        policies.define(system, policy, backends());
        publish(report, lock);
    }

    void review(LedgerLock lock) {
        publish(learn(lock), lock);
    }

    private Report learn(LedgerLock lock) {
        Report report = lock.call(Report::take);
        report.observations.forEach(observation -> learner.observe(observation, snapshot.farm()));
        learner.activity.held(report.waiting.held(), report.now);
        for (ServerEstimator server : learner.servers()) {
            if (server.updateDue(report.now)) {
                updateWorkers(server, lock, report.now);
            }
        }
        return report;
    }

    private void updateWorkers(ServerEstimator server, LedgerLock lock, double now) {
        List<Visit> present = new ArrayList<>();
        List<Visit> missing = new ArrayList<>();
        lock.run(facts -> {
            for (InFlightJob job : server.backend.unreported(Limits.WORKERS)) {
                SizeEstimate size = job.arrived.size();
                boolean gone = job.expires() <= facts.ledger().now() || (job.isSetAside() && size.familiar());
                (gone ? missing : present)
                        .add(new Visit(job.admitted, Double.POSITIVE_INFINITY, Double.NaN, size.jobClass()));
                if (!gone && job.lingers() && !size.familiar() && !size.idle()) {
                    server.suspect(size.jobClass());
                }
            }
        });
        boolean urgent = Double.isFinite(revision.system.patience()) || !overShare.isEmpty();
        server.update(present, missing, learner.sizes, urgent, now);
    }

    private Snapshot next(Report report) {
        FarmEstimate farm = learner.estimate(report.drained, report.hung, report.admissions, report.now);
        Congestion traffic = congestion.review(revision.system, farm, report.waiting, trials, report.now);
        Rules rules = policies.review(
                farm,
                learner.sizes.samples(),
                traffic.overloaded()
                        || learner.load.overloaded(report.now, farm.capacity(), farm.workers(), report.present),
                learner.load.stopped(report.now),
                report.now);
        return new Snapshot(
                revision,
                farm,
                rules,
                holds.review(revision.system, farm, congestion.saturated(), report.now),
                traffic);
    }

    private void publish(Report report, LedgerLock lock) {
        Snapshot before = snapshot;
        Snapshot next = next(report);
        List<String> changes = new ArrayList<>();
        for (ServerEstimate server : next.farm().servers()) {
            ServerEstimate was = before.find(server.server().id());
            if (server.status() != (was == null ? BackendStatus.UP : was.status())) {
                changes.add(
                        "The server " + MessageText.quote(server.server().id()) + " is now " + server.status() + ".");
            }
            // Playing a queue anew takes a while, so each has a hold of its own.
            if (!server.backend()
                    .queue()
                    .hasShape(server.server().discipline(), server.workers().count())) {
                lock.run(facts -> server.backend()
                        .queue()
                        .reshape(server.server().discipline(), server.workers().count()));
            }
        }
        List<Backend> backends = backends();
        lock.run(facts -> {
            facts.ledger().setBackends(backends);
            facts.admitter().snapshot = next;
        });
        snapshot = next;
        reorder(lock, report.now);
        double trial = trials.review(
                before.farm(), next.farm(), report.queues, learner.takeDone(), holds.gainless(), report.now);
        if (trials.gained()) {
            learner.servers().forEach(server -> server.mayGrow(report.now));
        }
        if (trial > 0 && revision.system.learn()) {
            lock.run(facts -> {
                facts.ledger().beginTrial(trial);
                FleetEvent.Tuned order = facts.ledger().held.tuned();
                fleet.publish(() -> order.withTrial(trial));
            });
        }
        holds.takeOrder()
                .ifPresent(order -> lock.follow(lock.call(facts -> {
                    FleetEvent.Tuned tuned =
                            new FleetEvent.Tuned(facts.ledger().held.tuned().version() + 1, order, null);
                    fleet.publish(() -> tuned);
                    return tuned;
                })));
        changes.forEach(log);
    }

    private void reorder(LedgerLock lock, double now) {
        overShare = learner.shares.over(snapshot.farm().meanServiceTime(), now);
        HoldQueue.Pressure pressure = new HoldQueue.Pressure(
                overShare.stream().map(ClientShares.Share::client).collect(Collectors.toSet()),
                snapshot.congestion().pressed(),
                snapshot.congestion().overloaded(),
                snapshot.congestion().floodOrder());
        if (!pressure.equals(learner.pressure)) {
            learner.pressure = pressure;
            lock.followPressure(pressure);
        }
    }
}
