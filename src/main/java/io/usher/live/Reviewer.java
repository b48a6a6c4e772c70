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
import io.usher.live.ledger.BackendQueue;
import io.usher.live.ledger.HeldJob;
import io.usher.live.ledger.HoldQueue;
import io.usher.live.ledger.InFlightJob;
import io.usher.live.ledger.SizeEstimate;
import io.usher.live.observation.Observation;
import io.usher.live.supervisor.CongestionSupervisor;
import io.usher.live.supervisor.HoldVerdict;
import io.usher.live.supervisor.LimitExperiment;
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

    /** Policies are replayed for this many seconds after a caller could not wait. Such callers may be rare. */
    private static final double UNHELD = 300;

    final Learner learner;
    final PolicySupervisor policies;
    HoldVerdict verdict = HoldVerdict.NO_LIMITS;
    private final CongestionSupervisor congestion;
    private final FleetLink fleet;
    private final Consumer<String> log;
    private final String secret;
    private Revision revision;
    private Snapshot snapshot;
    private Congestion traffic = Congestion.NONE;
    private List<ClientShares.Share> overShare = List.of();

    /** What a review reads from the ledger, in one hold of the lock. */
    private record Report(
            List<Observation> observations,
            Set<String> drained,
            Set<Backend> hung,
            long admissions,
            CongestionSupervisor.Queue waiting,
            LimitExperiment.Queue tried,
            double lastUnheld,
            double now) {
        static final Report EMPTY = new Report(
                List.of(),
                Set.of(),
                Set.of(),
                0,
                CongestionSupervisor.Queue.EMPTY,
                new LimitExperiment.Queue(0, 0, false, false),
                0,
                0);

        static Report take(LedgerLock.Guarded facts) {
            JobAdmitter admitter = facts.admitter();
            Set<Backend> hung = new HashSet<>();
            int held = facts.ledger().held.size();
            int present = held;
            int pastLimits = 0;
            double work = facts.ledger().held.work();
            for (ServerEstimate server : admitter.snapshot.farm().servers()) {
                BackendQueue queue = server.backend().queue();
                present += queue.count();
                pastLimits += Math.max(0, queue.count() - server.limit());
                int sharing = queue.serving().size() - server.belief().places();
                work += queue.waitingWork()
                        + (sharing > 0 ? sharing * admitter.snapshot.farm().meanSize() : 0);
                if (admitter.overdue.hung(server)) {
                    hung.add(server.backend());
                }
            }
            return new Report(
                    admitter.takeObservations(),
                    facts.ledger().drains.drained(),
                    hung,
                    facts.ledger().admissions(),
                    new CongestionSupervisor.Queue(
                            held,
                            work / admitter.snapshot.farm().capacity(),
                            facts.ledger().held.longestWait(facts.ledger().now()),
                            held + pastLimits > 0 && facts.refuser().lately() == 0 && present <= MOST_LISTED
                                    ? jobs(facts)
                                    : List.of()),
                    new LimitExperiment.Queue(
                            held + facts.refuser().lately(),
                            pastLimits,
                            facts.ledger().inTrial(),
                            held > 0 && admitter.snapshot.farm().up().stream().allMatch(admitter.overdue::stalled)),
                    admitter.lastUnheld,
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
        if (farm.up().stream().anyMatch(ServerEstimate::lifted)) {
            return "The farm's capacity may depend on its queues, which a replay does not allow for.";
        }
        return policies.unexplained()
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
            if (server.updateDue(report.now)
                    && !(learner.experiment.measuring()
                            && server.belief().model().shares())) {
                updateModel(server, lock, report.now);
            }
        }
        return report;
    }

    private void updateModel(ServerEstimator server, LedgerLock lock, double now) {
        List<Visit> present = new ArrayList<>();
        List<Visit> missing = new ArrayList<>();
        Set<String> counted = new HashSet<>();
        lock.run(facts -> {
            for (InFlightJob job : server.backend.unreported(Limits.WORKERS)) {
                SizeEstimate size = job.arrived.size();
                boolean gone = job.expires() <= facts.ledger().now() || (job.isSetAside() && size.familiar());
                (gone ? missing : present)
                        .add(Visit.ofNoEvidence(job.admitted, Double.POSITIVE_INFINITY, size.jobClass()));
                if (!job.isSetAside() && !size.idle()) {
                    counted.add(size.jobClass());
                }
                if (!gone && (job.lingers() || job.isSetAside()) && !size.familiar() && !size.idle()) {
                    server.suspect(size.jobClass());
                }
            }
        });
        if (server.update(present, missing, learner.sizes, now)) {
            learner.experiment.rose();
        }
        counted.removeIf(jobClass -> !learner.sizes.idle(jobClass));
        if (!counted.isEmpty()) {
            stopCounting(counted, lock);
        }
    }

    /** Lets go of the jobs that came before these classes were known to lie idle, whether held or at a server. */
    private static void stopCounting(Set<String> idle, LedgerLock lock) {
        lock.forEach(lock.call(facts -> facts.remote().all()), (facts, job) -> {
            if (idle.contains(job.size().jobClass())) {
                HeldJob held = facts.holder().findOwn(job.id());
                if (held != null) {
                    facts.holder().placeAtOnce(held);
                }
                facts.ledger().setAside(job.id());
            }
        });
    }

    private Snapshot next(Report report) {
        FarmEstimate farm =
                learner.estimate(report.drained, report.hung, traffic.pressed(), report.admissions, report.now);
        SystemDefinition system = revision.system;

        boolean declared = !system.learn() || system.servers().stream().allMatch(server -> server.limit() != null);
        // A trial that only renews the proof does not stop the refusals.
        boolean proved = declared
                || learner.experiment.proved(report.tried.waiting())
                || (traffic.prices() != null && !learner.experiment.lifted());
        double patience =
                Double.isFinite(system.patience()) ? system.patience() : learner.patience.patience(report.now);
        traffic = congestion.review(
                system, farm, report.waiting, patience, learner.load.meanHoldingCost(), proved, report.now);
        HoldVerdict before = verdict;
        verdict = before.next(system, farm, learner.load.spread());
        boolean holding = system.hold() != null && verdict.holds();
        if (verdict != before && system.hold() != null) {
            log.accept(verdict.reason);
        }
        Rules rules = policies.review(
                farm,
                learner.sizes.samples(),
                holding && report.now > report.lastUnheld + UNHELD,
                traffic.overloaded(),
                learner.load.stopped(report.now),
                report.now);
        return new Snapshot(revision, farm, rules, holding, traffic);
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
            if (!server.backend().queue().hasShape(server.server().discipline(), server.model())) {
                lock.run(facts ->
                        server.backend().queue().reshape(server.server().discipline(), server.model()));
            }
        }
        List<Backend> backends = backends();
        lock.run(facts -> {
            facts.ledger().setBackends(backends);
            facts.admitter().snapshot = next;
        });
        snapshot = next;
        reorder(lock, report.now);
        experiment(report, lock);
        changes.forEach(log);
    }

    private void experiment(Report report, LedgerLock lock) {
        if (revision.system.learn()
                && snapshot.holding()
                && snapshot.farm().up().stream()
                        .anyMatch(server -> server.limited() && server.server().limit() == null)) {
            FleetEvent.Trial trial = learner.experiment.review(
                    snapshot.farm(), report.tried, traffic, learner.load.spread(), report.now);
            if (trial != null) {
                lock.run(facts -> {
                    facts.ledger().begin(trial);
                    fleet.publish(() -> trial);
                });
            }
        }
    }

    private void reorder(LedgerLock lock, double now) {
        overShare = learner.shares.over(snapshot.farm().meanServiceTime(), now);
        HoldQueue.Pressure pressure = new HoldQueue.Pressure(
                overShare.stream().map(ClientShares.Share::client).collect(Collectors.toSet()),
                snapshot.congestion().order());
        if (!pressure.equals(learner.pressure)) {
            learner.pressure = pressure;
            lock.followPressure(pressure);
        }
    }
}
