package io.usher.live.hold;

import static java.util.Objects.requireNonNullElse;

import io.usher.live.backend.ArrivedJob;
import io.usher.live.backend.BackendPool;
import io.usher.live.backend.BackendState;
import io.usher.live.estimate.WorkerLikelihood;
import io.usher.live.supervisor.LeastConnections;
import io.usher.model.server.Discipline;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Says how many jobs each server may have in flight while jobs are held. */
public final class ServerLimits {
    /** What {@link #limit} gives for a server that has none. */
    public static final int NONE = Integer.MAX_VALUE;

    /**
     * Where a limit or the traffic is declared, a job keeps its place for at least this many seconds, however overdue
     * it is.
     */
    private static final double LEAST_PATIENCE = 2;

    /**
     * A learned limit is tried after this many jobs per worker, so that a few trials fall in each window of its
     * estimator.
     */
    private static final int JOBS_PER_TRIAL = 10;

    private static final int LEAST_JOBS_PER_TRIAL = 40;

    /**
     * Trials come twice as often once this many jobs are held for each place, and so on, since a low limit may be the
     * cause.
     */
    private static final double LONG_QUEUE = 4;

    /** A server that has exactly its share must not miss it by a rounding error. */
    private static final double ROUNDING = 1e-9;

    private final BackendPool pool;
    private final boolean learn;
    private final RemoteClaims claims;

    /** By server, the jobs that it had taken at its last trial. */
    private final Map<BackendState, Long> lastTrial = new HashMap<>();

    public ServerLimits(BackendPool pool, boolean learn, RemoteClaims claims) {
        this.claims = claims;
        this.pool = pool;
        this.learn = learn;
    }

    public int limit(BackendState backend) {
        Integer declared = backend.server().limit();
        return declared != null ? declared : !learn || learned(backend) ? backend.workers() : NONE;
    }

    private boolean learned(BackendState backend) {
        return learn
                && backend.server().limit() == null
                && backend.server().discipline() == Discipline.FCFS
                && backend.queues();
    }

    /**
     * Marks the servers that are up and can start a job now, and tells whether there is one.
     *
     * <p>A job that is overdue may be lost or idle, so it makes room for one more. A server with no limit, or whose
     * count is in doubt, takes what least-connections would give it if the held jobs were at the servers too. That soon
     * shows its limit, and never sends it the whole queue.
     *
     * @param held the jobs that wait, beside the one to be placed
     */
    boolean markFree(boolean[] free, int held) {
        List<BackendState> up = pool.up();
        int presumed = LeastConnections.presumedWorkers(up);
        double jobs = held;
        double capacity = 0;
        for (int i = 0; i < up.size(); i++) {
            jobs += up.get(i).queue().count();
            capacity += weight(up.get(i), presumed);
        }
        boolean any = false;
        for (int i = 0; i < up.size(); i++) {
            BackendState backend = up.get(i);
            int count = backend.queue().count() + claims.at(backend.index());
            boolean belowShare = count <= jobs * weight(backend, presumed) / capacity + ROUNDING;
            double patience = learned(backend) || pool.losesCompletions() ? 0 : LEAST_PATIENCE;
            free[backend.index()] = limit(backend) == NONE
                    ? belowShare || count < LeastConnections.workers(backend, presumed)
                    : count < limit(backend) + backend.placesInDoubt(patience)
                            || (belowShare && learned(backend) && backend.countInDoubt(patience));
            any |= free[backend.index()];
        }
        return any;
    }

    /** What a server's jobs are divided by when it is compared with others, as in least-connections. */
    double weight(BackendState backend, int presumed) {
        return backend.speed()
                * requireNonNullElse(backend.server().limit(), LeastConnections.workers(backend, presumed));
    }

    /**
     * A server that should take this job although it is at its learned limit, or null. No evidence of more workers
     * comes at the limit, so now and then it is passed by half, at a moment when the job would not wait there for long.
     *
     * @param meanSize that of all jobs
     */
    @Nullable
    BackendState trial(ArrivedJob job, int held, double meanSize, double now) {
        for (BackendState backend : pool.up()) {
            if (!learned(backend) || !job.job().eligible(backend.index())) {
                continue;
            }
            int workers = backend.workers();
            long taken = backend.taken();
            double interval = Math.max(LEAST_JOBS_PER_TRIAL, JOBS_PER_TRIAL * workers)
                    / (1 + held / (LONG_QUEUE * pool.workers()));
            long since = taken - lastTrial.computeIfAbsent(backend, unused -> taken);
            int over = backend.queue().count() - workers;
            boolean begins = over == 0
                    && (double) since >= interval
                    && now - backend.lastAdmission() > WorkerLikelihood.RACE
                    && backend.queue().backlog()
                            <= Math.max(meanSize, job.size().work()) / backend.speed();
            if (begins) {
                lastTrial.put(backend, taken);
            }
            if (begins || (over > 0 && since == over && over < workers / 2)) {
                return backend;
            }
        }
        return null;
    }
}
