package io.usher.live.hold;

import io.usher.live.backend.BackendPool;
import io.usher.live.job.FleetEvent;
import io.usher.live.job.FleetLink;
import io.usher.live.supervisor.BackgroundTask;
import io.usher.live.supervisor.LeastConnections;
import io.usher.live.supervisor.ReplaySchedule;
import io.usher.live.supervisor.TrafficEstimates;
import io.usher.model.server.Server;
import io.usher.model.system.HoldSettings;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.SignificantDigits;
import io.usher.model.validation.Limits;
import io.usher.simulation.workload.RecordedJob;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Tunes the order of release on recent jobs, off the request path, and says whether jobs are to be held at all. */
public final class HoldSupervisor {
    /**
     * A worker idles for about this many seconds while a release goes through the proxy. It is what holding costs on
     * tiny jobs.
     */
    private static final double HANDOVER = 0.001;

    /** Holding stops when a replay shows it this far behind least-connections, and starts again when it is level. */
    private static final double BEHIND = 1.03;

    private final SystemDefinition system;
    private final HoldSettings settings;
    private final BackendPool pool;
    private final TrafficEstimates traffic;
    private final ServerLimits limits;
    private final BackgroundTask<TunedOrder> tuning;
    private final Consumer<String> log;
    private final ReplaySchedule schedule = new ReplaySchedule();

    /**
     * Whether the limits are Usher's own, and not the system's, so that it is Usher's to decide whether they do good.
     */
    private final boolean automatic;

    private final FleetLink fleet;
    private FleetEvent.Tuned order = FleetEvent.Tuned.NOT_YET;
    private @Nullable TunedOrder tuned;
    private boolean behind;
    private Verdict verdict = Verdict.NO_LIMITS;

    private enum Verdict {
        HOLDING("Jobs that can wait are held until a worker is free."),
        NO_LIMITS("No job is held, since no server has been seen to run out of workers."),
        NO_HEALTHY_SERVER("No job is held, since every server is failing, hung or drained."),
        SHARED_CORES("No job is held, since some servers share their cores among all their jobs."),
        SHEDDING("No job is held, since the servers turn jobs away when they are full."),
        BEHIND("No job is held, since a replay of recent jobs shows that least-connections does better.");

        private final String reason;

        Verdict(String reason) {
            this.reason = reason;
        }
    }

    public HoldSupervisor(
            SystemDefinition system,
            HoldSettings settings,
            BackendPool pool,
            TrafficEstimates traffic,
            ServerLimits limits,
            Executor background,
            FleetLink fleet,
            Consumer<String> log) {
        this.fleet = fleet;
        this.system = system;
        this.settings = settings;
        this.pool = pool;
        this.traffic = traffic;
        this.limits = limits;
        this.log = log;
        tuning = new BackgroundTask<>(background, log, "The tuning of the order of release");
        automatic = system.learn() && system.servers().stream().allMatch(server -> server.limit() == null);
    }

    public boolean active() {
        return verdict == Verdict.HOLDING;
    }

    public FleetEvent.Tuned order() {
        return order;
    }

    public void follow(FleetEvent.Tuned other) {
        order = order.latest(other);
    }

    public void stop() {
        tuning.cancel();
    }

    public void review(double now) {
        boolean limited = pool.up().stream().anyMatch(backend -> limits.limit(backend) != ServerLimits.NONE);
        if (limited
                && !tuning.running()
                && traffic.recent().count() >= ReplaySchedule.FIRST_JOBS
                && schedule.take(pool.up(), traffic.recent().count(), now) != ReplaySchedule.Due.NOTHING) {
            startTuning();
        }
        tuning.collect().ifPresent(result -> {
            tuned = result;
            order = new FleetEvent.Tuned(order.version() + 1, result.order());
            fleet.publish(() ->
                    order); // Each lost completion leaves a worker idle for a while, which the replay does not show.
            behind = result.cost() + pool.lostShare() > (behind ? 1 : BEHIND);
        });
        Verdict next;
        if (pool.up().stream().noneMatch(backend -> backend.health().status().available())) {
            next = Verdict.NO_HEALTHY_SERVER;
        } else if (!limited) {
            next = Verdict.NO_LIMITS;
        } else if (automatic && pool.up().stream().anyMatch(backend -> backend.contended() && !backend.queues())) {
            next = Verdict.SHARED_CORES;
        } else if (automatic && traffic.shedding().shedding()) {
            next = Verdict.SHEDDING;
        } else {
            next = automatic && behind && system.costsOnlyDelay() ? Verdict.BEHIND : Verdict.HOLDING;
        }
        if (next != verdict) {
            log.accept(next.reason);
        }
        verdict = next;
    }

    private void startTuning() {
        List<RecordedJob> jobs = traffic.recent().sample().jobs();
        int presumed = LeastConnections.presumedWorkers(pool.up());
        List<Server> servers = pool.up().stream()
                .map(backend -> backend.server()
                        .withCapacity(
                                backend.speed(),
                                limits.limit(backend) == ServerLimits.NONE
                                        ? LeastConnections.workers(backend, presumed)
                                        : Math.min(Limits.WORKERS, limits.limit(backend))))
                .toList();
        if (jobs.size() >= ReplaySchedule.FIRST_JOBS / 2) {
            tuning.start(context -> TunedOrder.search(
                    new HoldReplay(jobs, servers, system.learn() ? HANDOVER : 0),
                    jobs.size(),
                    settings.max(),
                    context.progress()));
        }
    }

    public HoldStatus status(double meanWait, double longestWait) {
        return new HoldStatus(
                active(),
                verdict.reason,
                SignificantDigits.round(meanWait),
                SignificantDigits.round(longestWait),
                order.order().factor(),
                tuned == null ? null : SignificantDigits.round(1 - tuned.cost(), 3),
                tuned == null ? null : SignificantDigits.round(tuned.p99() - 1, 3));
    }
}
