package io.usher.live.observation;

import io.usher.live.job.Completion;
import io.usher.live.job.Placement;
import io.usher.live.ledger.ArrivedJob;
import io.usher.live.ledger.Backend;
import io.usher.live.ledger.InFlightJob;

/** Something that the estimators are to hear of. It is made under the tracker's lock, and read outside it. */
public sealed interface Observation {
    record Arrival(ArrivedJob job) implements Observation {}

    /** One of the decisions that the console shows. */
    record Decided(ArrivedJob job, Placement placement, double time) implements Observation {}

    /** @param likelyEnd when it ended, if its completion was lost */
    record SetAside(InFlightJob job, double likelyEnd) implements Observation {}

    /** The chosen server failed the job, and the proxy tried another. The job's end is an observation of its own. */
    record Retried(InFlightJob job, double time) implements Observation {}

    /** A held job that reached no server, since its callers left or it was refused. */
    record GivenUp(ArrivedJob job, double time) implements Observation {}

    /** A job that this instance refused. It is given up too. */
    record Refused(ArrivedJob job) implements Observation {}

    /** A completion for a request that Usher was never asked about. */
    record Unasked() implements Observation {}

    /**
     * The end of a job.
     *
     * @param server the one that it shows something of, which is not the job's own if the proxy sent it elsewhere
     * @param bypassed whether the proxy had stopped waiting for Usher, and chose the server itself
     * @param aborted whether its client ended it
     * @param quick whether it ended too soon to have had its work done, and so may have skipped the queue
     * @param slack the seconds by which it may have started and ended later, if it was its pick that was slow
     * @param likelyService the part of its stay in which it seems to have had a worker; NaN if nothing shows that
     * @param sureStart whether it is known when it got its worker
     * @param outOfTurn whether it should still have been waiting for a worker
     * @param keptOthersWaiting whether a later job was waiting for its worker
     */
    record Ended(
            InFlightJob job,
            Backend server,
            Outcome outcome,
            boolean bypassed,
            boolean aborted,
            boolean quick,
            double time,
            double slack,
            double likelyService,
            boolean sureStart,
            InFlightJob.Standing standing,
            boolean outOfTurn,
            boolean keptOthersWaiting)
            implements Observation {
        /** A reply in under this share of the mean service time is quick. Few jobs that do work are so short. */
        private static final double QUICK = 0.1;

        /** Proxies round durations to milliseconds, so Usher's clock is better unless they differ by more than this. */
        private static final double CLOCK_TOLERANCE = 0.005;

        /** A busy host holds up a pick for no more than this many seconds. Past that, it is the report that is late. */
        private static final double LONGEST_PAUSE = 0.2;

        /**
         * What a completion shows of the server that did the job. It changes nothing.
         *
         * @param meanService that of all jobs on that server, or NaN if it is not known
         * @param lease the default one. A duration that is this much longer than the clock allows is in the wrong unit.
         */
        public static Ended of(
                Completion completion, InFlightJob job, Backend server, double meanService, double lease, double now) {
            double measured = now - job.admitted;
            Double reported = completion.duration();
            double stay = reported == null
                            || reported > measured + lease
                            || Math.abs(reported - measured) < Math.min(CLOCK_TOLERANCE, measured / 2)
                    ? measured
                    : reported;
            boolean quick = stay < QUICK * meanService;
            boolean bypassed = Boolean.TRUE.equals(completion.bypassed());
            boolean own = server.equals(job.backend) && !bypassed;
            boolean overdue = own && job.arrived.size().familiar() && job.service() > job.terms.overdueAfter();
            // Of a job that the proxy sent elsewhere, the stay is known to be service only on an idle server.
            double service = own
                    ? job.running() ? job.service() - (measured - stay) : Double.NaN
                    : reported != null && !bypassed && server.queue().count() == 0 ? stay : Double.NaN;
            return new Ended(
                    job,
                    server,
                    Outcome.of(
                            completion,
                            stay,
                            quick || job.terms.estimate() == 0,
                            overdue,
                            job.arrived.size().endedByClients()),
                    bypassed,
                    completion.outcome() == Completion.Result.ABORTED,
                    quick,
                    job.admitted + stay,
                    measured - stay < LONGEST_PAUSE ? Math.max(0, measured - stay) : 0,
                    service,
                    !own || job.timed(),
                    job.standing(),
                    !job.running(),
                    own && !job.arrived.size().idle() && job.keepsOthersWaiting());
        }

        /** The part of its stay in which it had a worker; NaN if that is not known. */
        public double service() {
            return sureStart ? likelyService : Double.NaN;
        }

        /** Whether the job was done by the server that was chosen for it, and took its turn there. */
        public boolean tookItsTurn() {
            return outcome == Outcome.WORK && server.equals(job.backend) && !bypassed && !(quick && outOfTurn);
        }
    }
}
