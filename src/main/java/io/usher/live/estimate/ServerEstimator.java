package io.usher.live.estimate;

import static java.util.Objects.requireNonNullElse;

import io.usher.live.health.BackendHealth;
import io.usher.live.health.BackendStatus;
import io.usher.live.health.Health;
import io.usher.live.ledger.Backend;
import io.usher.model.server.Discipline;
import io.usher.model.server.Server;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The estimators of one server, which it keeps from one revision to the next. */
public final class ServerEstimator {
    public final Backend backend;
    public final BackendHealth health = new BackendHealth();
    private final QueueGainEstimator.Farm farm;
    private QueueGainEstimator gain;
    private final GrowthDetector growth = new GrowthDetector();
    private SpeedEstimator speed;
    private Server server;
    private boolean learn;
    private double lastUpdate = Double.NEGATIVE_INFINITY;

    /** Null unless its workers are learned, which they can be only where jobs are served in order. */
    private @Nullable WorkerEstimator workers;

    public ServerEstimator(Server server, QueueGainEstimator.Farm farm) {
        this.farm = farm;
        gain = new QueueGainEstimator(farm);
        this.server = server;
        backend = new Backend(server.id());
        speed = new SpeedEstimator(server.speed());
    }

    /** A number of workers that is newly declared outranks the one that was learned. */
    public void define(Server changed, boolean learning) {
        if (!learning || changed.discipline() != Discipline.FCFS) {
            workers = null;
        } else if (workers == null
                || (changed.workers() != server.workers()
                        && changed.workers() != workers().count())) {
            workers = new WorkerEstimator(changed.workers());
        }
        speed = learning ? speed : new SpeedEstimator(changed.speed());
        speed.declare(changed.speed());
        server = changed;
        learn = learning;
    }

    public Server server() {
        return server;
    }

    public SpeedEstimator speed() {
        return speed;
    }

    public Workers workers() {
        return workers == null ? Workers.known(server.workers()) : workers.estimate();
    }

    /** @see WorkerEstimator#add */
    public void served(Visit visit, boolean outOfTurn, boolean guessed) {
        if (workers != null) {
            growth.served();
            workers.add(visit, outOfTurn, guessed);
        }
    }

    /** @see WorkerEstimator#suspect */
    public void suspect(String jobClass) {
        if (workers != null) {
            workers.suspect(jobClass);
        }
    }

    /** @see QueueGainEstimator#add */
    public void timed(boolean queued, double service, double expected, double noise, double typical) {
        gain.add(queued, service, expected, noise, typical);
    }

    /** Takes a sign from elsewhere that the farm grows with its queues. It lifts only a learned limit. */
    public void mayGrow(double now) {
        if (workers().confirmed() && server.limit() == null) {
            growth.sign(now);
        }
    }

    public boolean updateDue(double now) {
        return workers != null && workers.updateDue(now - lastUpdate);
    }

    /** @see WorkerEstimator#update */
    public void update(
            List<Visit> present, List<Visit> missing, WorkerEstimator.IdleClasses classes, boolean urgent, double now) {
        Workers before = workers();
        lastUpdate = now;
        if (workers != null) {
            workers.update(present, missing, classes, urgent);
        }
        // A count that is no longer confirmed may be any higher.
        if (before.confirmed() && (!workers().confirmed() || workers().count() > before.count())) {
            growth.grew(now);
        }
        // One fast worker looks much like several slow ones, so other evidence holds only for the count behind it.
        if (workers().count() != before.count()) {
            speed.doubt();
            gain = new QueueGainEstimator(farm);
        }
    }

    /**
     * The limit is the one declared, or else the workers once they are known, with what a queue adds to them.
     *
     * @param pressed whether jobs may soon be refused. Without a limit the server's queue could then grow until no
     *     client waits for its answer, so one that may grow keeps its limit, and is given trials without a break.
     */
    public ServerEstimate estimate(int index, boolean drained, int fullAt, boolean pressed, double now) {
        Workers count = workers();
        boolean known = workers == null ? !learn : count.confirmed();
        QueueGain byQueue = workers == null ? QueueGain.NONE : gain.estimate();
        if (byQueue.clear()) {
            growth.gainsByQueue(now);
        }
        boolean growing = workers != null && growth.growing(now);
        int limit = known && (!growing || pressed)
                ? (int) (count.count() * (1 + byQueue.extra()))
                : ServerEstimate.NO_LIMIT;
        Health status = health.at(now);
        return new ServerEstimate(
                index,
                server,
                backend,
                speed.speed(),
                count,
                requireNonNullElse(server.limit(), limit),
                fullAt,
                byQueue,
                growing,
                drained ? status.with(BackendStatus.DRAINED) : status);
    }

    public SavedServer save() {
        Integer learned = workers != null && workers().clear() ? workers().count() : null;
        return new SavedServer(server.id(), server.address(), speed.save(), server.workers(), learned);
    }

    public void restore(SavedServer saved) {
        if (Objects.equals(saved.address(), server.address())) {
            speed.restore(saved.speed());
            if (workers != null && saved.workers() != null && saved.declaredWorkers() == server.workers()) {
                workers.restore(saved.workers());
            }
        }
    }
}
