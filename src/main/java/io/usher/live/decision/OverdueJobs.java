package io.usher.live.decision;

import io.usher.live.estimate.FarmEstimate;
import io.usher.live.estimate.Losses;
import io.usher.live.estimate.ServerEstimate;
import io.usher.live.estimate.WorkerLikelihood;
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

/**
 * Decides what a job that runs long is: gone although no completion has come, a sign that its server hangs, or merely
 * long. It is the only place where a job is set aside.
 */
public record OverdueJobs(Ledger ledger, Consumer<Observation> observations) {
    /** Three completions in a row are hardly ever lost, so a server that hangs or is slow can hide no more jobs. */
    private static final int MOST_UNCONFIRMED = 2;

    /** This many missing jobs, with none ending, show a hang even on a server with more workers. */
    private static final int HUNG_JOBS = 2;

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
        // If this job should still have been waiting, one of those ahead of it has no worker.
        List<InFlightJob> serving = job.backend.queue().serving();
        if (!job.running()
                && !job.isSetAside()
                && server.replayable()
                && server.server().discipline() == Discipline.FCFS
                && job.admitted - serving.get(serving.size() - 1).admitted > WorkerLikelihood.RACE) {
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

    /** Only jobs of a familiar class can show a hang, since a new route may take any time. */
    public boolean hung(ServerEstimate server) {
        Backend backend = server.backend();
        int missing = 0;
        for (InFlightJob job : backend.queue().overdue()) {
            double silence = Math.min(job.service(), ledger.now() - backend.lastServed());
            double patience =
                    Losses.missingAfter(job.terms.estimate(), job.arrived.size().noise());
            missing += job.arrived.size().familiar() && silence > patience ? 1 : 0;
        }
        return missing >= Math.min(server.workers().count(), HUNG_JOBS);
    }
}
