package io.usher.live;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.usher.live.backend.ArrivedJob;
import io.usher.live.backend.BackendPool;
import io.usher.live.backend.BackendState;
import io.usher.live.hold.HoldQueue;
import io.usher.live.hold.HoldStatus;
import io.usher.live.hold.HoldSupervisor;
import io.usher.live.hold.ReleaseRule;
import io.usher.live.hold.RemoteClaims;
import io.usher.live.hold.ServerLimits;
import io.usher.live.job.FleetEvent;
import io.usher.live.job.FleetLink;
import io.usher.live.job.ReleaseOrder;
import io.usher.live.supervisor.TrafficEstimates;
import io.usher.model.system.HoldSettings;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import io.usher.policy.NoServerException;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Holds jobs under one revision of a system, and releases each when a worker is free for it. Under a system without
 * hold, it places each at once.
 */
final class JobHolder {
    /**
     * Held jobs are looked at this many times in a mean service time, for what changes without an event, but not more
     * often than the least pause allows.
     */
    private static final double LOOKS_PER_JOB = 10;

    private static final double LEAST_PAUSE = 0.002;
    private static final double PAUSE_WITHOUT_ESTIMATES = 0.1;

    private final HoldSettings settings;
    private final JobAdmitter admitter;
    private final BackendPool pool;
    private final TrafficEstimates traffic;
    private final WaitingCallers callers;
    private final HoldQueue queue = new HoldQueue();
    private final ServerLimits limits;
    private final ReleaseRule rule;
    private final HoldSupervisor supervisor;
    private final FleetLink fleet;
    private final RemoteClaims claims = new RemoteClaims();
    private boolean stopped;

    JobHolder(
            JobAdmitter admitter,
            BackendPool pool,
            TrafficEstimates traffic,
            WaitingCallers callers,
            Executor background,
            FleetLink fleet,
            Consumer<String> log) {
        this.fleet = fleet;
        this.admitter = admitter;
        this.pool = pool;
        this.traffic = traffic;
        this.callers = callers;
        SystemDefinition system = admitter.system;
        settings = requireNonNullElse(system.hold(), HoldSettings.DEFAULT);
        stopped = system.hold() == null;
        limits = new ServerLimits(pool, system.learn(), claims);
        rule = new ReleaseRule(system, pool, traffic, limits);
        supervisor = new HoldSupervisor(system, settings, pool, traffic, limits, background, fleet, log);
    }

    int held() {
        return queue.size();
    }

    /** Null for a server that has no limit. */
    @Nullable
    Integer limit(BackendState backend) {
        return limits.limit(backend) == ServerLimits.NONE ? null : limits.limit(backend);
    }

    HoldStatus status(double now) {
        ArrivedJob oldest = queue.oldest();
        return supervisor.status(callers.meanWait(), oldest == null ? 0 : now - oldest.time());
    }

    private boolean holding() {
        return !stopped && supervisor.active();
    }

    private boolean mayHold(ArrivedJob job, double now) {
        return holding()
                && queue.size() < settings.maxJobs()
                && !admitter.mustGoAtOnce(job, now)
                && pool.up().stream().anyMatch(backend -> job.job().eligible(backend.index()));
    }

    /** Places a job that need not wait. Otherwise it returns null, and has changed nothing. */
    @Nullable
    Placement placeIfFree(ArrivedJob job, double now) {
        if (!mayHold(job, now)) {
            return admitter.placeAtOnce(admitter.reader.note(job), now);
        }
        // Long jobs that are held only to keep a worker for short ones are not ahead of this one.
        boolean first = queue.isLong(job)
                ? queue.size() == 0 && !defersLongJobs(1)
                : queue.size() == 0 || (queue.size() == queue.longJobs() && defersLongJobs(0));
        ReleaseRule.Release release =
                first ? rule.decide(job, queue.size(), queue.holdingCosts(), admitter.explained(job, now)) : null;
        return release == null
                ? null
                : admitter.admit(
                        admitter.reader.note(job), ReleaseRule.NAME, release.decision(), release.awaited(), now);
    }

    /** @param more long jobs to count beside those that are held */
    private boolean defersLongJobs(int more) {
        int longInFlight = 0;
        int places = 0;
        for (BackendState backend : pool.up()) {
            if (limits.limit(backend) == ServerLimits.NONE) {
                return false;
            }
            places += limits.limit(backend);
            longInFlight += backend.queue().countServing(queue::isLong);
        }
        return ReleaseOrder.defersLongJobs(queue.longJobs() + more, longInFlight, places);
    }

    /** Takes a job whose caller is among those that wait. The reply may be ready at once. */
    void add(ArrivedJob job, double now) {
        if (mayHold(job, now)) {
            queue.add(job);
            fleet.publish(() -> event(job, now));
        } else {
            placeAtOnce(job, now);
        }
    }

    /** Takes a job that an earlier revision held. It keeps its time of arrival. */
    void takeOver(ArrivedJob job, double now) {
        try {
            ArrivedJob again =
                    admitter.reader.read(job.id(), job.origin(), job.time()).withSample(job.sample());
            if (job.origin().remote()) {
                queue.add(again);
            } else {
                add(again, now);
            }
        } catch (InvalidInputException noLongerValid) {
            if (!job.origin().remote()) {
                fail(job.id(), noLongerValid);
            }
        }
    }

    /** Takes a job that another instance holds. */
    void addRemote(ArrivedJob job) {
        queue.add(job);
    }

    /** Takes a job out of the queue, wherever its caller waits, and returns it if it was there. */
    @Nullable
    ArrivedJob remove(String id) {
        return queue.remove(id);
    }

    @Nullable
    ArrivedJob find(String id) {
        return queue.find(id);
    }

    /** The jobs that one instance holds. Null stands for this instance. */
    List<ArrivedJob> of(@Nullable String instance) {
        return queue.all().stream()
                .filter(job -> Objects.equals(job.origin().instance(), instance))
                .toList();
    }

    FleetEvent.Held event(ArrivedJob job, double now) {
        return job.origin().held(job.id(), now - job.time(), HoldQueue.size(job));
    }

    private void fail(String id, RuntimeException why) {
        callers.fail(id, why);
        fleet.publish(() -> new FleetEvent.Gone(id));
    }

    /** Takes a job out of the queue and places it, whatever the limits say. */
    void force(String id, double now) {
        placeAtOnce(requireNonNull(queue.remove(id)), now);
    }

    /** Takes out a job that is no longer wanted. */
    void drop(String id, String why) {
        traffic.recent().discard(requireNonNull(queue.remove(id)).sample());
        fail(
                id,
                new InvalidInputException(
                        "id", MessageText.quote(id) + " " + why, "Send the job again if it is still wanted"));
    }

    FleetEvent.Tuned order() {
        return supervisor.order();
    }

    /** Follows an order that was tuned elsewhere or under an earlier revision, unless its own is later. */
    void follow(FleetEvent.Tuned order) {
        supervisor.follow(order);
        queue.reorder(supervisor.order().order());
    }

    void review(double now) {
        if (!stopped) {
            supervisor.review(now);
            queue.reorder(supervisor.order().order());
        }
    }

    /** Releases every job that has waited for too long, and then as many as there are workers for. */
    void release(double now) {
        for (ArrivedJob oldest = queue.oldestOwn();
                oldest != null && (!holding() || now >= oldest.time() + settings.max());
                oldest = queue.oldestOwn()) {
            force(oldest.id(), now);
        }
        boolean released = true;
        while (released && queue.oldestOwn() != null) {
            claims.startRound(pool.all().size());
            released = releaseOne(now);
        }
        if (released) {
            claims.startRound(pool.all().size());
        }
    }

    /** Jobs behind the first get a turn only if they, or those ahead of them, may take only some of the servers. */
    private boolean releaseOne(double now) {
        int others = queue.size() - 1;
        boolean first = true;
        boolean deferring = queue.longJobs() > 0 && defersLongJobs(0);
        for (ArrivedJob job : queue.inOrder()) {
            if (deferring && queue.isLong(job)) {
                continue;
            }
            boolean remote = job.origin().remote();
            boolean explained = admitter.explained(job, now);
            ReleaseRule.Release release = rule.decide(
                    job, others, Math.max(0, queue.holdingCosts() - job.job().holdingCost(0)), explained);
            if (remote && release != null) {
                claims.claim(job.id(), release.decision().server(), now);
                continue;
            }
            release =
                    release == null && first && !remote && claims.count() == 0 ? rule.trial(job, others, now) : release;
            if (release != null) {
                queue.remove(job.id());
                callers.answer(
                        admitter.admit(job, ReleaseRule.NAME, release.decision(), release.awaited(), now),
                        now - job.time());
                return true;
            }
            if (first && !(callers.anyRestricted() && rule.anyFree(others))) {
                return false;
            }
            first = false;
        }
        return false;
    }

    private void placeAtOnce(ArrivedJob job, double now) {
        try {
            callers.answer(admitter.placeAtOnce(job, now), now - job.time());
        } catch (NoServerException | InvalidInputException refusal) {
            fail(job.id(), refusal);
        }
    }

    /** The seconds until the held jobs should next be looked at; infinite if no caller waits here. */
    double pause(double now) {
        ArrivedJob oldest = queue.oldestOwn();
        if (oldest == null) {
            return Double.POSITIVE_INFINITY;
        }
        double meanService = traffic.load().meanWork() * pool.workers() / pool.capacity();
        double pause =
                meanService > 0 && Double.isFinite(meanService) ? meanService / LOOKS_PER_JOB : PAUSE_WITHOUT_ESTIMATES;
        return Math.max(
                LEAST_PAUSE,
                Math.min(
                        claims.count() > 0 ? Math.min(pause, RemoteClaims.PATIENCE) : pause,
                        oldest.time() + settings.max() - now));
    }

    /** Holds no job from now on. The next release lets go of those that are held. */
    void stop() {
        stopped = true;
        supervisor.stop();
    }

    /** Gives up the jobs, oldest first, for another revision to take. */
    List<ArrivedJob> handOver() {
        stop();
        return queue.removeAll();
    }
}
