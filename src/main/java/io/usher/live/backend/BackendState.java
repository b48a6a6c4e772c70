package io.usher.live.backend;

import io.usher.live.estimate.LossEstimator;
import io.usher.live.estimate.SpeedEstimator;
import io.usher.live.estimate.Visit;
import io.usher.live.estimate.WorkerEstimator;
import io.usher.live.estimate.WorkerLikelihood;
import io.usher.live.health.BackendHealth;
import io.usher.model.server.Discipline;
import io.usher.model.server.Server;
import io.usher.model.state.Job;
import io.usher.model.text.SignificantDigits;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One server of a tracked system: its definition, its jobs in flight, its health and what is measured of it. */
public final class BackendState {
    /**
     * A job lingers once this many later ones per worker have ended before it. An ordinary one is seldom overtaken so
     * often.
     */
    private static final int OVERTAKERS = 5;

    private final BackendHealth health = new BackendHealth();
    private final LossEstimator losses;
    private final BackendQueue queue;
    private final OverdueJobs overdue;
    private SpeedEstimator speed;
    private @Nullable WorkerEstimator learnedWorkers;
    private Server server;
    private int index;
    private long lastTaken;
    private long taken;
    private double lastAdmission = Double.NEGATIVE_INFINITY;

    private long served;
    private double lastOutOfTurn = Double.NEGATIVE_INFINITY;

    /**
     * What a served job shows.
     * @param time its service time; NaN if that is not known
     * @param idle whether it is seen to have kept no worker busy
     * @param keptOthersWaiting whether a later job was waiting for its worker, which shows that it had one
     */
    public record Service(double time, boolean idle, boolean keptOthersWaiting) {}

    BackendState(Server server, LossEstimator losses, double now) {
        this.server = server;
        this.losses = losses;
        queue = new BackendQueue(losses, now);
        overdue = new OverdueJobs(queue, losses);
        speed = new SpeedEstimator(server.speed());
    }

    /** Keeps the jobs and, under learn, the estimates. Workers can be learned only where jobs are served in order. */
    void define(Server changed, int position, boolean learn) {
        if (!learn || changed.discipline() != Discipline.FCFS) {
            learnedWorkers = null;
        } else if (learnedWorkers == null
                || (changed.workers() != server.workers() && changed.workers() != workers())) {
            learnedWorkers = new WorkerEstimator(changed.workers());
        }
        speed = learn ? speed : new SpeedEstimator(changed.speed());
        speed.declare(changed.speed());
        server = changed;
        index = position;
        queue.reshape(changed.discipline(), workers());
    }

    SavedServer save() {
        return new SavedServer(
                server.id(),
                server.address(),
                speed.save(),
                server.workers(),
                learnedWorkers != null && learnedWorkers.confirmed() && !contended() ? workers() : null);
    }

    void restore(SavedServer saved) {
        if (Objects.equals(saved.address(), server.address())) {
            speed.restore(saved.speed());
            if (learnedWorkers != null && saved.workers() != null && saved.declaredWorkers() == server.workers()) {
                learnedWorkers.restore(saved.workers());
                queue.reshape(server.discipline(), workers());
            }
        }
    }

    public Server server() {
        return server;
    }

    /** The server with its speed and its workers as they are measured. */
    public Server measured() {
        return server.withCapacity(SignificantDigits.round(speed()), workers());
    }

    /** Its position in the system. */
    public int index() {
        return index;
    }

    public BackendHealth health() {
        return health;
    }

    public BackendQueue queue() {
        return queue;
    }

    public SpeedEstimator speedEstimator() {
        return speed;
    }

    public double speed() {
        return speed.speed();
    }

    public int workers() {
        return learnedWorkers == null ? server.workers() : learnedWorkers.workers();
    }

    /** Whether jobs are known to wait once its workers are busy, since that is declared or has been seen. */
    public boolean queues() {
        return learnedWorkers == null || learnedWorkers.confirmed();
    }

    /**
     * Whether its jobs are seen to slow each other down, as when they share cores. Lost completions would look the
     * same.
     */
    public boolean contended() {
        return learnedWorkers != null && learnedWorkers.contended() && !losses.common();
    }

    /** Whether jobs seem to wait here for a number of workers that is not known yet. */
    public boolean workersInDoubt() {
        return learnedWorkers != null && learnedWorkers.suspected() && !contended();
    }

    public double capacity() {
        return speed() * workers();
    }

    /** The job's time here, at the measured speed. */
    public double serviceTime(Job job) {
        return job.serviceTime(index) * (server.speed() / speed());
    }

    /** The number of the last job that it took. */
    public long lastTaken() {
        return lastTaken;
    }

    /** The number of jobs that it has been given. */
    public long taken() {
        return taken;
    }

    public double lastAdmission() {
        return lastAdmission;
    }

    /** Whether so many of its jobs are overdue that it may hang. */
    public boolean stalled() {
        return overdue.stalled(workers());
    }

    /**
     * The jobs in service that have run for this many seconds at least, and so long that they may be lost. If it may
     * hang, only one counts.
     */
    public int placesInDoubt(double leastSeconds) {
        if (overdue.count() == 0 && !losses.proven()) {
            return 0;
        }
        int places = 0;
        for (InFlightJob job : queue.serving()) {
            places += queue.served(job) >= Math.max(leastSeconds, job.doubtedAfter) ? 1 : 0;
        }
        return stalled() ? Math.min(1, places) : places;
    }

    /**
     * Whether a job in service is so far from what was expected of it that the count of jobs says little of the free
     * workers.
     */
    public boolean countInDoubt(double leastSeconds) {
        return overdue.count() > 0
                && queue.serving().stream()
                        .anyMatch(job -> queue.served(job) >= Math.max(leastSeconds, 2 * job.overdueAfter));
    }

    /** Whether the job has been in service for longer than its estimate allows. */
    public boolean isOverdue(InFlightJob job) {
        return !job.setAside && overdue.isOverdue(job);
    }

    void admit(InFlightJob job) {
        job.servedBefore = served;
        taken++;
        lastTaken = job.number;
        lastAdmission = job.admitted;
        health.took(job.admitted);
        queue.admit(job);
    }

    void review(double now) {
        health.review(now);
        overdue.review();
        if (health.status().available() && overdue.hung(workers(), now)) {
            health.hung(now);
        }
    }

    /**
     * Takes out a job that this server did not serve to its end.
     * @param quick whether it is known to have left its worker now, if it had one
     */
    public void drop(InFlightJob job, boolean quick) {
        queue.remove(job, 0, quick);
        overdue.review();
    }

    /**
     * Takes out a job that this server has served.
     * @param quick whether its stay was so short that it may have skipped the queue
     *
     */
    public Service serve(InFlightJob job, double end, double now, boolean quick) {
        boolean outOfTurn = !job.running();
        boolean lingered = lingered(job);
        boolean idle = lingered
                && learnedWorkers != null
                && (learnedWorkers.lingerersIdle()
                        || (job.overtaken && queues() && (workers() == 1 || !losses.common())));
        // Where jobs are set aside on suspicion, a short one is timed well only if it found the server half empty.
        boolean sureStart = !losses.common()
                || 2 * job.found < workers()
                || !job.arrived.size().ordinary();
        boolean timed = sureStart
                && !outOfTurn
                && !job.unsureStart
                && !idle
                && !((lingered || job.overtaken) && workers() == 1)
                && (queues() || job.found < workers());
        boolean keptOthersWaiting = queues()
                && !outOfTurn
                && !idle
                && !job.setAside
                && queue.count() > workers()
                && lastOutOfTurn < job.admitted;
        double service = timed ? queue.served(job) - (now - end) : Double.NaN;
        if (job.setAside && !job.arrived.size().idle()) {
            overdue.mistaken();
            if (!lingered && queues()) {
                queue.restartNewest();
            }
        }
        if (!quick || !outOfTurn) {
            overdue.served(job, workers(), now);
        }
        if (!quick && job.arrived.size().ordinary()) {
            overdue.setAsideOlderThan(job);
        }
        if (!quick) {
            lastOutOfTurn = outOfTurn ? now : lastOutOfTurn;
            inferFromOrder(job);
        }
        queue.remove(job, now - end, true);
        if (!quick || !outOfTurn) {
            served++;
            learnWorkers(
                    new Visit(job.admitted, end, job.estimate > 0 ? job.estimate : Double.NaN, lingered), outOfTurn);
        }
        overdue.review();
        return new Service(service, idle, keptOthersWaiting);
    }

    private boolean lingered(InFlightJob job) {
        return !job.arrived.size().ordinary() && served - job.servedBefore - job.found >= (long) OVERTAKERS * workers();
    }

    /** If jobs queue here and this one was served, fewer older jobs than there are workers can still be at work. */
    private void inferFromOrder(InFlightJob job) {

        if (!queues() || server.discipline() != Discipline.FCFS || job.setAside) {
            return;
        }
        List<InFlightJob> serving = queue.serving();
        // A job that came just after another may have reached the server first, which proves nothing.
        while (!job.running() && job.admitted - serving.get(serving.size() - 1).admitted > WorkerLikelihood.RACE) {
            InFlightJob passed = Collections.max(serving, Comparator.comparingDouble(this::suspicion));
            passed.overtaken = true;
            if (!overdue.setAside(passed)) {
                return;
            }
        }
    }

    /**
     * How likely a job in service is to keep no worker. One that is overdue comes first, and then one that may be an
     * idle connection.
     */
    private double suspicion(InFlightJob job) {
        return queue.served(job) / job.overdueAfter + (lingered(job) && !losses.common() ? 1 : 0);
    }

    private void learnWorkers(Visit visit, boolean outOfTurn) {
        if (learnedWorkers != null && learnedWorkers.add(visit, outOfTurn)) {
            int before = workers();
            List<Visit> present = queue.serving().stream()
                    .filter(job ->
                            !overdue.isOverdue(job) || !job.arrived.size().familiar())
                    .map(job -> new Visit(job.admitted, Double.POSITIVE_INFINITY, Double.NaN, lingered(job)))
                    .toList();
            // Where losses are common, most suspects are lost, so they are taken to hide a third of the workers at
            // most.
            learnedWorkers.update(
                    present,
                    losses.common()
                            ? workers() / 3
                            : queue.suspects() + queue.serving().size() - present.size());
            if (workers() != before) {
                speed.doubt();
                queue.reshape(server.discipline(), workers());
            }
        }
    }

    void expire(InFlightJob job) {
        if (job.setAside && !job.arrived.size().idle() && job.arrived.size().familiar()) {
            losses.expired();
        }
        drop(job, false);
    }

    /**
     * Learns from a job that has expired and has now been served. Returns its service time, or NaN if that is not
     * known.
     */
    public double serveLate(InFlightJob job, double end, double now) {
        learnWorkers(new Visit(job.admitted, end, Double.NaN, lingered(job)), true);
        return job.running() && !job.unsureStart && !(job.overtaken && workers() == 1)
                ? queue.served(job) - (now - end)
                : Double.NaN;
    }
}
