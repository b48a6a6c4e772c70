package io.usher.live;

import static java.util.Objects.requireNonNullElse;

import io.usher.live.backend.BackendPool;
import io.usher.live.backend.BackendState;
import io.usher.live.backend.InFlightJob;
import io.usher.live.health.ClassFailureRates;
import io.usher.live.job.Completion;
import io.usher.live.supervisor.TrafficEstimates;

/** Takes a job that has ended off its server, and tells the estimators and the health checks what it shows. */
final class CompletionHandler {
    /** A reply in under this share of the mean service time may have skipped the queue. */
    private static final double QUICK = 0.1;

    /** An error in under this share of the job's own estimate has done none of its work. */
    private static final double QUICK_ERROR = 0.3;

    /** A client seldom gives up on an overdue job, so four in a row take a server out. */
    private static final double CHANCE_OF_GIVING_UP = 0.05;

    /** Proxies round durations to milliseconds, so Usher's own clock is better unless they differ by more than this. */
    private static final double CLOCK_TOLERANCE = 0.005;

    /** A client that gives up has the server to blame only after this many seconds. */
    private static final double LEAST_PATIENCE = 0.25;

    private final BackendPool pool;
    private final TrafficEstimates traffic;
    private final double lease;
    private final ClassFailureRates failureRates = new ClassFailureRates();

    /** @param lease the default one, in seconds */
    CompletionHandler(BackendPool pool, TrafficEstimates traffic, double lease) {
        this.pool = pool;
        this.traffic = traffic;
        this.lease = lease;
    }

    /** @param learn whether sizes and speeds are learned */
    void ended(InFlightJob job, Completion completion, boolean learn, double now) {
        BackendState chosen = job.backend;
        BackendState worker = requireNonNullElse(pool.find(completion.server()), chosen);
        double stay = stay(job, completion, now);
        double meanService =
                (learn ? traffic.sizes().meanSize() : traffic.load().meanWork()) / worker.speed();
        boolean quick = stay < QUICK * meanService;
        if (!worker.equals(chosen)) {
            movedTo(worker, job, completion, learn && completion.duration() != null ? stay : Double.NaN, now);
        } else if (served(completion)) {
            BackendState.Service service = chosen.serve(job, job.admitted + stay, now, quick);
            succeeded(job, chosen, now);
            if (!service.idle() && !job.arrived.size().idle()) {
                traffic.activity()
                        .served(job.arrived, service.time() > 0 ? service.time() : job.estimate, job.admitted + stay);
            }
            if (learn && service.idle()) {
                idle(job, false);
            } else if (learn) {
                learn(job, chosen, service.time());
                if (Double.isNaN(service.time())) {
                    traffic.sizes().sawUntimed(job.arrived.size());
                }
                if (service.keptOthersWaiting()) {
                    traffic.sizes().sawBusy(job.arrived.size());
                }
            } else {
                traffic.recent().served(job.arrived.sample(), service.time() * job.declaredSpeed);
            }
        } else {
            boolean gaveUpOnServer = job.arrived.size().familiar() && chosen.isOverdue(job) && stay > LEAST_PATIENCE;
            chosen.drop(job, completion.outcome() != Completion.Result.ABORTED);
            unserved(
                    job,
                    completion,
                    learn,
                    quick || stay < QUICK_ERROR * job.estimate || job.estimate == 0,
                    gaveUpOnServer,
                    now);
        }
    }

    /** Learns from a job that outlived its lease, since a route that always does would otherwise never be learned. */
    void endedLate(InFlightJob job, Completion completion, double now) {
        if (completion.upgraded()) {
            idle(job, true);
        } else if (served(completion)
                && job.backend.equals(requireNonNullElse(pool.find(completion.server()), job.backend))) {
            learn(job, job.backend, job.backend.serveLate(job, job.admitted + stay(job, completion, now), now));
        }
    }

    private static boolean served(Completion completion) {
        return completion.outcome() == Completion.Result.OK && !completion.upgraded() && !completion.clientError();
    }

    /** A duration that is a whole lease longer than the clock allows is in the wrong unit. */
    private double stay(InFlightJob job, Completion completion, double now) {
        double measured = now - job.admitted;
        Double reported = completion.duration();
        return reported == null
                        || reported > measured + lease
                        || Math.abs(reported - measured) < Math.min(CLOCK_TOLERANCE, measured / 2)
                ? measured
                : reported;
    }

    /** The proxy sent the job to another server, after the chosen one failed or without waiting for Usher. */
    private void movedTo(BackendState worker, InFlightJob job, Completion completion, double stay, double now) {
        job.backend.drop(job, true);
        if (served(completion)) {
            succeeded(job, worker, now);
            // Only on an idle server is the whole stay known to be service.
            learn(job, worker, worker.queue().count() == 0 ? stay : Double.NaN);
        } else if (completion.outcome() == Completion.Result.FAILED) {
            failed(job, worker, now);
        }
        if (completion.retried()) {
            failed(job, job.backend, now);
        }
    }

    private void unserved(
            InFlightJob job, Completion completion, boolean learn, boolean quick, boolean gaveUpOnServer, double now) {
        BackendState backend = job.backend;
        if (completion.upgraded()) {
            backend.health().answered();
            if (learn) {
                idle(job, true);
            }
            return;
        }
        if (quick) {
            traffic.recent().discard(job.arrived.sample());
        }
        if (completion.clientError()) {
            backend.health().answered();
            if (learn && quick && !traffic.sizes().hasServed(job.arrived.size())) {
                idle(job, false);
            }
        } else if (completion.outcome() == Completion.Result.ABORTED) {
            if (gaveUpOnServer) {
                backend.health().failed(CHANCE_OF_GIVING_UP, now);
            }
        } else if ((quick || completion.outcome() == Completion.Result.REFUSED)
                && refusal(completion)
                && backend.health()
                        .outliers()
                        .refusedAsFull(job.found, traffic.shedding().shedding())) {
            backend.health().refusedWhenFull();
            traffic.shedding().refusedWhenFull();
        } else {
            failed(job, backend, now);
        }
    }

    /**
     * Servers shed load with 429 or 503, or by closing the connection, which a proxy reports as 502. The status 500 is
     * a fault.
     */
    private static boolean refusal(Completion completion) {
        return completion.status() == null || completion.status() != 500;
    }

    private void succeeded(InFlightJob job, BackendState backend, double now) {
        backend.health().succeeded(job.found, now);
        failureRates.succeeded(job.arrived.size().jobClass(), backend.health().outliers());
        traffic.shedding().served();
    }

    private void failed(InFlightJob job, BackendState backend, double now) {
        backend.health()
                .failed(
                        failureRates.failed(
                                job.arrived.size().jobClass(), backend.health().outliers()),
                        now);
    }

    private void idle(InFlightJob job, boolean certain) {
        traffic.sizes().sawIdle(job.arrived.size(), certain);
        traffic.recent().discard(job.arrived.sample());
    }

    /** @param service NaN if it is not known */
    private void learn(InFlightJob job, BackendState backend, double service) {
        if (service > 0) {
            double declaredSpeed = backend.equals(job.backend)
                    ? job.declaredSpeed
                    : backend.server().speed();
            traffic.recent()
                    .served(
                            job.arrived.sample(),
                            traffic.sizes()
                                    .learn(
                                            job.arrived.size(),
                                            service * declaredSpeed,
                                            backend.speedEstimator(),
                                            pool.all().size()));
        }
    }
}
