package io.usher.live.supervisor;

import io.usher.live.estimate.FarmEstimate;
import io.usher.live.estimate.RecentJobs;
import io.usher.live.estimate.ServerEstimate;
import io.usher.model.server.Server;
import io.usher.model.system.HoldSettings;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.SignificantDigits;
import io.usher.model.validation.Limits;
import io.usher.policy.ReleaseOrder;
import io.usher.simulation.workload.RecordedJob;
import java.util.List;
import java.util.Optional;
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

    /** If jobs took under this share of what a replay allows, it is in doubt. Two runs differ by less. */
    private static final double DOUBTFUL = 0.64;

    /** Under this share, twice, the farm has capacity that Usher does not know of. One huge job can do it once. */
    private static final double TOO_FAST = 0.25;

    /** A replay whose jobs waited for under this share of their time says nothing of the gain in a rush. */
    private static final double QUEUED = 0.2;

    private final RecentJobs recent;
    private final BackgroundTask<Tuning> tuning;
    private final Consumer<String> log;
    private final ReplaySchedule schedule = new ReplaySchedule();
    private @Nullable TunedOrder tuned;
    private boolean taken;
    private boolean behind;
    private boolean slower;
    private boolean unexplained;

    /** The replays that the farm has far outdone, since the last one that explained it. */
    private int tooFast;

    /** The count of jobs at which none of the recent ones came while the farm was saturated. */
    private long replayableAt;

    private Verdict verdict = Verdict.NO_LIMITS;

    private record Tuning(TunedOrder order, ReplayFit fit) {}

    private enum Verdict {
        HOLDING("Jobs that can wait are held until a worker is free."),
        NO_LIMITS("No job is held, since no server has been seen to run out of workers."),
        NO_HEALTHY_SERVER("No job is held, since every server is failing, hung or drained."),
        SHEDDING("No job is held, since the servers turn jobs away when they are full."),
        GROWING("No job is held, since there are signs that the farm gets through more when jobs wait at its servers."),
        UNEXPLAINED("No job is held, since the farm gets through more than a replay of recent jobs can explain."),
        SHARED_CORES("No job is held, since some servers share their cores among all their jobs."),
        BEHIND("No job is held, since a replay of recent jobs shows that least-connections does better.");

        private final String reason;

        Verdict(String reason) {
            this.reason = reason;
        }
    }

    public HoldSupervisor(RecentJobs recent, Executor background, Consumer<String> log) {
        this.recent = recent;
        this.log = log;
        tuning = new BackgroundTask<>(background, log, "The tuning of the order of release");
    }

    public void stop() {
        tuning.stop();
    }

    /**
     * Tells whether jobs are to be held. A replay's verdict stands until the next, whatever the revision.
     *
     * @param saturated whether the farm cannot keep up. What it serves then depends on Usher, which no replay shows.
     */
    public boolean review(SystemDefinition system, FarmEstimate farm, boolean saturated, double now) {
        replayableAt = saturated ? recent.count() + RecentJobs.KEPT : replayableAt;
        HoldSettings settings = system.hold();
        if (settings == null) {
            return false;
        }
        boolean limited = farm.up().stream().anyMatch(ServerEstimate::limited);
        if (limited
                && !tuning.running()
                && schedule.take(farm.up(), recent.count(), now) != ReplaySchedule.Due.NOTHING) {
            startTuning(farm, settings.max(), system.learn() ? HANDOVER : 0);
        }
        tuning.collect().ifPresent(result -> {
            tuned = result.order;
            taken = false;
            behind = result.order.cost() > (behind ? 1 : BEHIND);
            slower = result.fit.slower();
            double share = result.fit.share(result.order.cost());
            unexplained = slower || share < DOUBTFUL;
            tooFast = share < TOO_FAST ? tooFast + 1 : share > DOUBTFUL ? 0 : tooFast;
        });
        if (recent.count() < replayableAt) {
            behind = false;
            slower = false;
            tooFast = 0;
        }
        // Only where the limits are Usher's own is it Usher's to decide whether they do good.
        boolean automatic = system.learn() && system.servers().stream().allMatch(server -> server.limit() == null);
        Verdict next;
        if (!farm.anyHealthy()) {
            next = Verdict.NO_HEALTHY_SERVER;
        } else if (automatic && farm.up().stream().anyMatch(server -> server.growing() && !server.limited())) {
            next = Verdict.GROWING;
        } else if (!limited) {
            next = Verdict.NO_LIMITS;
        } else if (automatic && farm.shedding()) {
            next = Verdict.SHEDDING;
        } else if (automatic && tooFast >= 2) {
            next = Verdict.UNEXPLAINED;
        } else if (automatic && sharesCores(farm)) {
            next = Verdict.SHARED_CORES;
        } else {
            next = automatic && behind && system.costsOnlyDelay() ? Verdict.BEHIND : Verdict.HOLDING;
        }
        Verdict before = verdict;
        verdict = next;
        if (next != before) {
            log.accept(next.reason);
        }
        return next == Verdict.HOLDING;
    }

    /** Such a server has no limit, so it would be sent the others' queue. Lost completions only look the same. */
    private static boolean sharesCores(FarmEstimate farm) {
        return !farm.losses().common()
                && farm.up().stream().anyMatch(server -> server.workers().contended() && !server.limited());
    }

    private void startTuning(FarmEstimate farm, double longestWait, double proxyDelay) {
        RecentJobs.Sample sample = recent.sample();
        List<RecordedJob> jobs = sample.jobs();
        // A job whose completion is lost also leaves its worker idle, until it is overdue.
        double service = farm.meanServiceTime();
        double idle = service > 0 ? farm.losses().overdueAfter(service, sample.noise()) - service : 0;
        double handover = proxyDelay + farm.losses().share() * idle;
        List<Server> servers = farm.up().stream()
                .map(server -> server.server()
                        .withCapacity(
                                server.speed(),
                                server.limited() ? Math.min(Limits.WORKERS, server.places()) : farm.workersOf(server)))
                .toList();
        if (jobs.size() >= ReplaySchedule.FIRST_JOBS / 2) {
            ReplayFit fit = new ReplayFit(sample, servers.size());
            tuning.start(context -> new Tuning(
                    TunedOrder.search(new DelayReplay(jobs, servers), longestWait, handover, fit, context.progress()),
                    fit));
        }
    }

    /** The order that was tuned since the last call, if one was. */
    public Optional<ReleaseOrder> takeOrder() {
        Optional<ReleaseOrder> order = Optional.ofNullable(taken ? null : tuned).map(TunedOrder::order);
        taken = true;
        return order;
    }

    /**
     * Whether holding may gain nothing: jobs queued in the latest replay and gained next to nothing by it, or they took
     * longer than the replay says that least-connections would have.
     */
    public boolean gainless() {
        return slower || (tuned != null && tuned.waiting() > QUEUED && tuned.cost() > 1 / BEHIND);
    }

    /** Whether the latest replay could not explain the response times that were measured. */
    public boolean unexplained() {
        return unexplained;
    }

    /** @param claims whether the replay's figures are to be given */
    public HoldStatus status(double meanWait, double longestWait, ReleaseOrder order, boolean claims) {
        return new HoldStatus(
                verdict == Verdict.HOLDING,
                verdict.reason,
                SignificantDigits.round(meanWait),
                SignificantDigits.round(longestWait),
                order.factor(),
                tuned == null || !claims ? null : SignificantDigits.round(1 - tuned.cost(), 3),
                tuned == null || !claims ? null : SignificantDigits.round(tuned.p99() - 1, 3));
    }
}
