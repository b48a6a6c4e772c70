package io.usher.live.decision;

import io.usher.live.estimate.FarmEstimate;
import io.usher.live.estimate.Losses;
import io.usher.live.estimate.ServerEstimate;
import io.usher.live.estimate.Visit;
import io.usher.live.ledger.Backend;
import io.usher.live.ledger.InFlightJob;
import io.usher.live.ledger.Ledger;
import io.usher.live.ledger.SizeEstimate;
import io.usher.live.observation.Observation;
import io.usher.model.server.Discipline;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Decides what a job that runs long is: gone although no completion has come, a sign that its server hangs, or merely
 * long. It is the only place where a job is set aside.
 */
public record OverdueJobs(Ledger ledger, Consumer<Observation> observations) {
    /** Three completions in a row are hardly ever lost, so a server that hangs or is slow can hide no more jobs. */
    private static final int MOST_UNCONFIRMED = 2;

    /** This many missing jobs, with none ending, show a hang even on a server with more workers. */
    private static final int HUNG_JOBS = 2;

    /** A trial puts fewer jobs than this past a limit. */
    private static final int CROWD = 16;

    /** Draws the conclusions from a job that its server has just served, before the job is taken out. */
    public void served(InFlightJob job, ServerEstimate server, Losses losses) {
        job.backend.served(job, ledger.now());
        // The server is alive, so an older job that is overdue has gone unreported. But where jobs may slow each other
        // down, all can be overdue at once, and only one that is far behind the others has gone.
        for (InFlightJob older : job.backend.queue().overdue()) {
            if (older.number < job.number
                    && older.mayKeepNoWorker()
                    && (server.replayable() ? seemsLost(older, losses) : older.lingers())) {
                setAside(older);
            }
        }
        // A job that went through a crowd ten times as fast as it should have shows that the crowd keeps nothing busy.
        if (job.backend.queue().count() - CROWD > server.limit()
                && !job.isSetAside()
                && 10 * job.service() < job.terms.estimate()) {
            job.backend
                    .queue()
                    .inOrder()
                    .filter(older -> job.admitted - older.admitted
                            > Losses.missingAfter(
                                    older.terms.estimate(), older.arrived.size().noise()))
                    .toList()
                    .forEach(this::setAside);
        }
        // If this job should still have been waiting, one of those ahead of it has no worker.
        List<InFlightJob> serving = job.backend.queue().serving();
        if (!job.running()
                && !serving.isEmpty()
                && !job.isSetAside()
                && server.replayable()
                && server.server().discipline() == Discipline.FCFS
                && job.admitted - serving.get(serving.size() - 1).admitted > Visit.RACE) {
            setAside(Collections.max(
                    serving, Comparator.comparingDouble(ahead -> ahead.service() / ahead.terms.overdueAfter())));
        }
    }

    /** Where completions often get lost, overdue jobs are set aside without waiting for a later one to be served. */
    public void presumeLost(FarmEstimate farm) {
        for (int i = 0; farm.losses().common() && i < farm.servers().size(); i++) {
            ServerEstimate server = farm.servers().get(i);
            for (InFlightJob job : server.backend().queue().overdue()) {
                if (server.backend().unconfirmed() < MOST_UNCONFIRMED && seemsLost(job, farm.losses())) {
                    setAside(job);
                }
            }
        }
    }

    /** A job of a class that is not familiar may be overdue only because its estimate is not trusted yet. */
    private static boolean seemsLost(InFlightJob job, Losses losses) {
        if (!job.arrived.mayBeLost()) {
            return false;
        }
        SizeEstimate size = job.arrived.size();
        return size.familiar()
                || (losses.common() && job.service() > losses.overdueAfter(job.terms.estimate(), size.noise()));
    }

    /** If the job has ended, it is likely to have done so at its estimate. */
    private void setAside(InFlightJob job) {
        double ago = Math.max(0, job.service() - job.terms.estimate());
        ledger.setAside(job, ago);
        observations.accept(new Observation.SetAside(job, ledger.now() - ago));
    }

    /**
     * Whether jobs have been held, and a server has served none, for three times as long as those within its limit
     * would take. They may be waiting for something else, such as a partner that hangs, while it could do others.
     */
    public boolean stalled(ServerEstimate server) {
        List<InFlightJob> serving = server.backend().queue().serving();
        double silence = Math.min(
                ledger.held.longestWait(ledger.now()),
                ledger.now() - server.backend().lastServed());
        return silence > Losses.LEAST_PATIENCE
                && silence > 3 * work(serving.stream().limit(server.limit()));
    }

    private static double work(Stream<InFlightJob> jobs) {
        return jobs.mapToDouble(job -> job.terms.estimate()).sum();
    }

    /**
     * Only jobs of a familiar class can show a hang, since a new route may take any time. Unless its workers are known
     * to share nothing, a server that is merely crowded may end no job until it has done the work of all.
     */
    public boolean hung(ServerEstimate server) {
        Backend backend = server.backend();
        List<InFlightJob> overdue = backend.queue().overdue();
        double crowd = overdue.isEmpty() || server.belief().inOrder()
                ? 0
                : work(backend.queue().inOrder());
        int missing = 0;
        for (InFlightJob job : overdue) {
            double silence = Math.min(job.service(), ledger.now() - backend.lastServed());
            double patience =
                    Losses.missingAfter(job.terms.estimate(), job.arrived.size().noise());
            missing += job.arrived.size().familiar() && silence > patience + crowd ? 1 : 0;
        }
        return missing >= Math.min(server.belief().places(), HUNG_JOBS);
    }
}
