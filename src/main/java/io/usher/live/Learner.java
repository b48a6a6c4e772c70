package io.usher.live;

import io.usher.live.activity.ActivityRecorder;
import io.usher.live.estimate.BypassEstimator;
import io.usher.live.estimate.ClientShares;
import io.usher.live.estimate.CommonWords;
import io.usher.live.estimate.FarmEstimate;
import io.usher.live.estimate.LoadEstimator;
import io.usher.live.estimate.LossEstimator;
import io.usher.live.estimate.Losses;
import io.usher.live.estimate.OfferedTraffic;
import io.usher.live.estimate.PatienceEstimator;
import io.usher.live.estimate.RecentJobs;
import io.usher.live.estimate.SavedServer;
import io.usher.live.estimate.ServerEstimate;
import io.usher.live.estimate.ServerEstimator;
import io.usher.live.estimate.ServiceTimeEstimator;
import io.usher.live.estimate.Visit;
import io.usher.live.health.HealthChecks;
import io.usher.live.ledger.ArrivedJob;
import io.usher.live.ledger.Backend;
import io.usher.live.ledger.HoldQueue;
import io.usher.live.ledger.InFlightJob;
import io.usher.live.ledger.InFlightJob.Standing;
import io.usher.live.ledger.SizeEstimate;
import io.usher.live.observation.Observation;
import io.usher.live.observation.Outcome;
import io.usher.live.supervisor.LimitExperiment;
import io.usher.model.server.Server;
import io.usher.model.system.Route;
import io.usher.model.system.SystemDefinition;
import io.usher.model.traffic.JobClass;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Hands each observation to the estimators that it concerns. It serves one thread at a time, outside the lock. */
final class Learner {
    /** Where clients leave, the order is worth as much as on sizes with this spread, which is that of a usual site. */
    private static final double PRESSED_SPREAD = 0.5;

    final ServiceTimeEstimator sizes;
    final CommonWords words;
    final OfferedTraffic traffic = new OfferedTraffic();
    final ClientShares shares = new ClientShares();
    final LoadEstimator load = new LoadEstimator();
    final RecentJobs recent = new RecentJobs();
    final ActivityRecorder activity = new ActivityRecorder();
    final BypassEstimator bypasses = new BypassEstimator();
    final PatienceEstimator patience = new PatienceEstimator();
    final LimitExperiment experiment = new LimitExperiment();
    private final LossEstimator losses = new LossEstimator();
    private final HealthChecks health = new HealthChecks();

    /** What was learned of servers before a restart, until each is defined. */
    private final Map<String, SavedServer> saved = new HashMap<>();

    /** By id, in the order of the system's servers. */
    private Map<String, ServerEstimator> servers = Map.of();

    private boolean learn;
    private boolean holds;

    /** What the held jobs were last put in order by. */
    HoldQueue.Pressure pressure = HoldQueue.Pressure.NONE;

    Learner(int key, String secret) {
        words = new CommonWords(secret);
        sizes = new ServiceTimeEstimator(key);
    }

    List<ServerEstimator> servers() {
        return List.copyOf(servers.values());
    }

    /** @param busy whether there is traffic, so that a server that is added should ramp up */
    void define(SystemDefinition system, boolean busy, double now) {
        learn = system.learn();
        holds = system.hold() != null;
        words.declare(Stream.concat(
                system.classes().stream().map(JobClass::name),
                system.routes().stream().map(Route::prefix)));
        boolean ramp = busy && system.servers().stream().anyMatch(server -> servers.containsKey(server.id()));
        // An autoscaler may go by the queues at the servers, which holding would hide from it.
        boolean scaled = ramp && holds && system.servers().size() != servers.size();
        Map<String, ServerEstimator> next = new LinkedHashMap<>();
        for (Server server : system.servers()) {
            ServerEstimator estimator = servers.get(server.id());
            if (estimator == null) {
                estimator = new ServerEstimator(server);
                if (ramp) {
                    estimator.health.joined(now);
                }
            }
            estimator.define(server, learn);
            next.put(server.id(), estimator);
        }
        if (scaled) {
            experiment.scaled();
        }
        servers = next;
        restoreServers();
    }

    /** What it has learned, or null if that is nothing. */
    @Nullable
    SavedEstimates save() {
        return sizes.samples() == 0
                ? null
                : new SavedEstimates(
                        words.toStore(sizes.save()),
                        servers.values().stream().map(ServerEstimator::save).toList());
    }

    void restore(SavedEstimates estimates) {
        if (learn) {
            sizes.restore(words.fromStore(estimates.sizes()));
            estimates.servers().forEach(server -> saved.put(server.id(), server));
            restoreServers();
        }
    }

    private void restoreServers() {
        servers.forEach((id, server) -> Optional.ofNullable(saved.remove(id)).ifPresent(server::restore));
    }

    /** @param farm the estimate that was last published */
    void observe(Observation observation, FarmEstimate farm) {
        if (observation instanceof Observation.Arrival arrival) {
            arrived(arrival.job(), farm);
        } else if (observation instanceof Observation.Ended ended) {
            ended(ended, farm);
        } else if (observation instanceof Observation.Decided decided) {
            activity.decided(decided.job(), decided.placement(), decided.time());
        } else if (observation instanceof Observation.SetAside aside) {
            setAside(aside.job(), aside.likelyEnd());
        } else if (observation instanceof Observation.GivenUp givenUp) {
            givenUp(givenUp.job());
            patience.ended(true, givenUp.time() - givenUp.job().time(), givenUp.time());
        } else if (observation instanceof Observation.Refused refused) {
            activity.refused(refused.job());
        } else if (observation instanceof Observation.Retried retried) {
            retried(retried.job(), retried.time());
        } else {
            bypasses.add(true);
        }
    }

    /** NaN if the job keeps no worker, or its size is not known. */
    private static double work(ArrivedJob job) {
        return job.size().idle() ? Double.NaN : job.size().work();
    }

    private void arrived(ArrivedJob job, FarmEstimate farm) {
        words.saw(job.received(), job.size().jobClass());
        double work = work(job);
        recent.add(
                job.number(),
                job.time(),
                work,
                job.size().noise(),
                job.holdingCost(),
                job.priority(),
                farm.up().size());
        if (!job.size().idle()) {
            load.arrived(job.time(), work, job.holdingCost());
        }
        if (holds && work > 0) {
            shares.charge(job.request().client(), job.received().network(), work, job.time());
        }
        if (work > 0) {
            traffic.arrived(
                    job.time(),
                    work,
                    job.holdingCost(),
                    new OfferedTraffic.Rank(job.priority(), pressure.overShare(job), work / job.holdingCost()));
        }
    }

    private void givenUp(ArrivedJob job) {
        recent.discard(job.number());
        if (holds && work(job) > 0 && job.number() >= 0) {
            shares.refund(job.request().client(), work(job), job.time());
        }
    }

    /** Null if the server has left the system. */
    private @Nullable ServerEstimator estimator(Backend backend) {
        ServerEstimator server = servers.get(backend.id);
        return server != null && server.backend.equals(backend) ? server : null;
    }

    /** A lost job took up a worker like any other. Left out, it would make its server seem to have fewer. */
    private void setAside(InFlightJob job, double likelyEnd) {
        SizeEstimate size = job.arrived.size();
        ServerEstimator server = estimator(job.backend);
        if (job.presumedEnded() && server != null) {
            losses.setAside(job.number, job.admitted + Losses.missingAfter(job.terms.estimate(), size.noise()));
            server.served(Visit.ofNoEvidence(job.admitted, likelyEnd, size.jobClass()), false, false);
        }
    }

    private void retried(InFlightJob job, double time) {
        ServerEstimator server = estimator(job.backend);
        if (server != null) {
            health.observe(server.health, Outcome.FAULT, job.arrived.size().jobClass(), job.found, time);
        }
    }

    private void ended(Observation.Ended ended, FarmEstimate farm) {
        InFlightJob job = ended.job();
        SizeEstimate size = job.arrived.size();
        losses.reported(job.number);
        bypasses.add(ended.bypassed());
        patience.ended(
                ended.aborted() && job.wasHeld() && !size.endedByClients(),
                ended.time() - job.arrived.time(),
                ended.time());
        ServerEstimator chosen = estimator(job.backend);
        if (ended.bypassed() && job.presumedEnded() && chosen != null) {
            // The guess that it kept a worker there was wrong.
            chosen.served(Visit.ofNoEvidence(job.admitted, job.admitted, size.jobClass()), false, true);
        }
        ServerEstimator server = estimator(ended.server());
        if (server == null) {
            return;
        }
        health.observe(server.health, ended.outcome(), size.jobClass(), job.found, ended.time());
        if (learn && ended.outcome() == Outcome.STREAM) {
            sizes.sawStream(size);
        } else if (learn && (ended.outcome() == Outcome.WORK || (ended.aborted() && !ended.quick()))) {
            sizes.sawEnd(size, ended.aborted());
        }
        if (ended.tookItsTurn()) {
            visited(server, ended, farm.meanSize() / server.speed().speed());
        } else if (server.equals(chosen) && !ended.quick() && !ended.bypassed() && ended.outcome() != Outcome.STREAM) {
            server.served(Visit.ofNoEvidence(job.admitted, ended.time(), size.jobClass()), false, job.presumedEnded());
        }
        boolean idle = ended.outcome() == Outcome.STREAM
                || (ended.standing() == Standing.LINGERING && sizes.idle(size.jobClass()));
        if (ended.outcome() == Outcome.WORK && !idle) {
            work(ended, server);
        } else if (idle || ended.quick()) {
            recent.discard(job.arrived.number());
        }
    }

    /** Teaches the model and the experiment. A job that may have had no worker is no evidence of either. */
    private void visited(ServerEstimator server, Observation.Ended ended, double meanService) {
        InFlightJob job = ended.job();
        SizeEstimate size = job.arrived.size();
        boolean late = ended.likelyService() > job.terms.overdueAfter();
        boolean busy = sizes.busy(size.jobClass());
        boolean inDoubt = size.idle() || (ended.standing() == Standing.LINGERING && (late || !busy));
        server.served(
                new Visit(job.admitted, ended.time(), size.jobClass(), size.hint(), ended.slack(), !inDoubt),
                ended.outOfTurn() || late,
                job.presumedEnded());
        if (inDoubt || (ended.standing() == Standing.OVERTAKEN && !busy)) {
            server.suspect(size.jobClass());
        }
        double service = ended.outOfTurn() ? 0 : ended.service();
        if (job.terms.estimate() > 0
                && !size.idle()
                && server.belief().confirmed()
                && !Double.isNaN(service)
                && meanService > 0) {
            // Long jobs count for no more than others. Where jobs share, they show more, since short ones are noisy.
            double weight = Math.min(
                    job.terms.estimate(), meanService * (server.belief().inOrder() ? 1 : 4));
            experiment.ended(job.terms.inTrial(), Math.max(0, service) / job.terms.estimate(), weight);
        }
    }

    private void work(Observation.Ended ended, ServerEstimator server) {
        InFlightJob job = ended.job();
        SizeEstimate size = job.arrived.size();
        boolean own = server.backend.equals(job.backend);
        boolean confirmed = server.belief().confirmed();
        // Until the workers are confirmed, a job that found all the known ones busy may have waited unseen.
        boolean timed = ended.service() > 0
                && (confirmed || !own || job.found < server.belief().places());
        double work = ended.likelyService()
                * (own ? job.terms.declaredSpeed() : server.server().speed());
        if (!size.idle()) {
            activity.served(job.arrived, timed ? ended.service() : job.terms.estimate(), ended.time());
            recent.answered(
                    job.arrived.number(),
                    ended.time() - job.arrived.time(),
                    job.found < server.belief().places() && !job.wasHeld());
        }
        if (timed && learn) {
            double learned = sizes.learn(size, work, server.speed(), servers.size());
            sizes.learnTerms(size, job.arrived.received().terms(), learned);
            recent.served(job.arrived.number(), learned);
        } else if (timed) {
            recent.served(job.arrived.number(), work);
        } else if (work > 0) {
            // A replay that lacked a huge job would not explain the waits behind it, so it takes the best guess.
            recent.served(
                    job.arrived.number(),
                    work * server.speed().speed() / server.server().speed());
        } else {
            recent.servedAtMost(
                    job.arrived.number(),
                    (ended.time() - job.admitted) * server.speed().speed());
        }
        // A job that ends out of order may have had no worker, so it is no sign of work.
        if (learn && (ended.standing() == Standing.IN_ORDER || ended.keptOthersWaiting())) {
            sizes.sawWork(size, confirmed && ended.keptOthersWaiting());
        }
    }

    /**
     * @param drained the ids of the servers that are
     * @param pressed whether the backlog is long enough for clients to leave
     */
    FarmEstimate estimate(Set<String> drained, Set<Backend> hung, boolean pressed, long admissions, double now) {
        if (learn) {
            sizes.publish(servers.values().stream().map(ServerEstimator::speed).toList());
        }
        double spread = pressed ? PRESSED_SPREAD : load.spread();
        List<ServerEstimate> all = new ArrayList<>(servers.size());
        for (ServerEstimator server : servers.values()) {
            if (hung.contains(server.backend)) {
                server.health.hung(now);
            }
            all.add(server.estimate(
                    all.size(),
                    drained.contains(server.backend.id),
                    health.fullAt(server.health),
                    experiment.lifted(),
                    spread,
                    now));
        }
        return FarmEstimate.of(
                List.copyOf(all),
                learn && sizes.samples() > 0 ? sizes.meanSize() : load.meanWork(),
                load.rate(),
                Losses.of(losses.share(admissions, now)),
                health.shedding(),
                bypasses.common());
    }
}
