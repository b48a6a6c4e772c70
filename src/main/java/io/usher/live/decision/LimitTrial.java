package io.usher.live.decision;

import io.usher.live.estimate.ServerEstimate;
import io.usher.live.estimate.WorkerLikelihood;
import io.usher.live.ledger.Backend;
import org.jspecify.annotations.Nullable;

/**
 * No evidence of more workers comes while a server is kept to its limit. So now and then a learned limit is passed by
 * one job, at a moment when that job would not wait there for long.
 */
final class LimitTrial {
    /** A trial follows this many jobs per worker, so that a few fall in each window of the estimator. */
    private static final int JOBS_PER_TRIAL = 10;

    private static final int LEAST_JOBS_PER_TRIAL = 40;

    /** Trials come twice as often once this many jobs are held for each worker, since a low limit may be the cause. */
    private static final double LONG_QUEUE = 4;

    private LimitTrial() {}

    /** A server that should take the job although it is at its limit, or null. */
    static @Nullable ServerEstimate due(Admission admission) {
        for (ServerEstimate server : admission.farm.up()) {
            if (!admission.learnedLimit(server) || !admission.mayTake(server, false)) {
                continue;
            }
            Backend backend = server.backend();
            double interval = Math.max(LEAST_JOBS_PER_TRIAL, JOBS_PER_TRIAL * server.limit())
                    / (1 + admission.others / (LONG_QUEUE * admission.farm.workers()));
            if (backend.queue().count() == server.limit()
                    && (double) backend.takenSinceTrial() >= interval
                    && admission.ledger.now() - backend.lastAdmission() > WorkerLikelihood.RACE
                    && backend.queue().backlog()
                            <= Math.max(admission.farm.meanSize(), admission.job.size()) / server.speed()) {
                backend.beginTrial();
                return server;
            }
        }
        return null;
    }
}
