package io.usher.live.estimate;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.usher.live.health.BackendHealth;
import io.usher.live.health.BackendStatus;
import io.usher.live.health.Health;
import io.usher.live.ledger.Backend;
import io.usher.model.server.Discipline;
import io.usher.model.server.Server;
import io.usher.model.server.ServiceModel;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The estimators of one server, which it keeps from one revision to the next. */
public final class ServerEstimator {
    /** A count of workers errs by up to this factor. One that rises by more shows a server that grows. */
    private static final double RISE = 1.15;

    public final Backend backend;
    public final BackendHealth health = new BackendHealth();
    private SpeedEstimator speed;
    private Server server;
    private boolean learn;
    private double lastUpdate = Double.NEGATIVE_INFINITY;

    /** Null unless its model is learned, which it can be only where jobs are served in order or share. */
    private @Nullable ModelEstimator model;

    public ServerEstimator(Server server) {
        this.server = server;
        backend = new Backend(server.id());
        speed = new SpeedEstimator(server.speed());
    }

    /** A number of workers that is newly declared outranks the one that was learned. */
    public void define(Server changed, boolean learning) {
        if (!learning || (changed.discipline() != Discipline.FCFS && changed.discipline() != Discipline.PS)) {
            model = null;
        } else if (model == null
                || changed.discipline() != server.discipline()
                || (changed.workers() != server.workers() && changed.workers() != belief().places())) {
            model = new ModelEstimator(ModelEstimate.of(ServiceModel.declared(changed), false));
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

    public ModelEstimate belief() {
        return model == null ? ModelEstimate.of(ServiceModel.declared(server), true) : model.estimate();
    }

    /** @see ModelEstimator#add */
    public void served(Visit visit, boolean surprising, boolean guessed) {
        if (model != null) {
            model.add(visit, surprising, guessed);
        }
    }

    /** @see ModelEstimator#suspect */
    public void suspect(String jobClass) {
        if (model != null) {
            model.suspect(jobClass);
        }
    }

    public boolean updateDue(double now) {
        return model != null && model.updateDue(now - lastUpdate);
    }

    /**
     * Tells whether workers in order have turned out to be clearly more than they seemed.
     *
     * @see ModelEstimator#update
     */
    public boolean update(List<Visit> present, List<Visit> missing, ServiceTimeEstimator classes, double now) {
        ModelEstimate before = belief();
        lastUpdate = now;
        requireNonNull(model).update(present, missing, classes);
        // One fast worker looks much like several slow ones, so a speed holds only for the model behind it.
        if (belief().places() != before.places()) {
            speed.doubt();
        }
        ServiceModel after = belief().model();
        // Workers that start one by one can pass for a crowd on a few cores.
        double workers = after.workers() < ServiceModel.ANY && after.throughput() > before.places()
                ? after.workers()
                : after.throughput();
        return before.inOrder() && workers > RISE * before.places();
    }

    /**
     * The limit is the one that is declared, or else that of a confirmed model.
     *
     * @param lifted whether the farm has lately got through more with a queue
     * @param spread how unlike the jobs are, from 0 to 1
     */
    public ServerEstimate estimate(int index, boolean drained, int fullAt, boolean lifted, double spread, double now) {
        boolean known = model == null ? !learn : belief().confirmed();
        Health status = health.at(now);
        return new ServerEstimate(
                index,
                server,
                backend,
                speed.speed(),
                belief(),
                requireNonNullElse(server.limit(), known ? belief().limit(spread) : ServerEstimate.NO_LIMIT),
                fullAt,
                lifted && model != null && server.limit() == null,
                drained ? status.with(BackendStatus.DRAINED) : status);
    }

    public SavedServer save() {
        return SavedServer.of(server, speed.save(), model != null && belief().confirmed() ? belief().model() : null);
    }

    /** A model from before a restart stands until a contest refutes it. */
    public void restore(SavedServer saved) {
        if (Objects.equals(saved.address(), server.address())) {
            speed.restore(saved.speed());
            ServiceModel learned = saved.model();
            if (model != null && learned != null && saved.declaredWorkers() == server.workers()) {
                model = new ModelEstimator(ModelEstimate.of(learned, true));
            }
        }
    }
}
