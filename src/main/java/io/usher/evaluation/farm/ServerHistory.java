package io.usher.evaluation.farm;

import io.usher.live.estimate.Visit;
import io.usher.live.estimate.VisitSequence;
import io.usher.live.estimate.WorkerLikelihood;
import io.usher.model.validation.Limits;
import io.usher.trace.Trace;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** The jobs that one server did, and the number of workers that explains their times best. */
final class ServerHistory {
    /** This many jobs tell the workers of any ordinary server, and bound the time that it takes. */
    private static final int MOST_EVIDENCE = 20_000;

    final String id;

    /** Their places in the trace. */
    final int[] jobs;

    private final Trace trace;
    private final VisitSequence visits;

    /** Workers show only while jobs wait, so the evidence is the stretch of jobs that came fastest. It begins here. */
    private final int busiest;

    private int workers = 1;
    private boolean confirmed;

    ServerHistory(String id, int[] jobs, Trace trace) {
        this.id = id;
        this.jobs = jobs;
        this.trace = trace;

        visits = new VisitSequence(
                Arrays.stream(jobs).mapToObj(job -> visit(job, Double.NaN)).toList());
        busiest = trace.busiest(jobs, MOST_EVIDENCE);
    }

    private Visit visit(int job, double expected) {
        double sent = trace.time(job) + trace.detail(job).queued();
        return new Visit(sent, sent + trace.size(job), expected, "");
    }

    LoggedServer summary(double speed) {
        return new LoggedServer(id, workers, speed, confirmed, jobs.length);
    }

    /** The seconds from its first job to its last. */
    double span() {
        return trace.time(jobs[jobs.length - 1]) - trace.time(jobs[0]);
    }

    /**
     * Estimates the workers, and sets each job's service time: its stay, less its wait for one of them.
     *
     * @param expected by job, the service time that its route suggests
     * @param known the workers, if the user has given them
     */
    void estimate(IntToDoubleFunction expected, @Nullable Integer known, double[] serviceTimes) {
        WorkerLikelihood evidence =
                new WorkerLikelihood(Arrays.stream(jobs, busiest, Math.min(jobs.length, busiest + MOST_EVIDENCE))
                        .mapToObj(job -> visit(job, expected.applyAsDouble(job)))
                        .toList());
        int likeliest = evidence.likeliest();
        confirmed = known != null || evidence.confirms(likeliest) || evidence.overwhelms(likeliest);
        workers = Math.min(Limits.WORKERS, known != null ? known : confirmed ? likeliest : visits.mostAtOnce());
        double[] times = visits.serviceTimes(workers);
        for (int i = 0; i < times.length; i++) {
            int job = jobs[visits.source(i)];
            // A job that ended out of turn waited for nobody, or is shorter than the log's clock can show.
            serviceTimes[job] = times[i] > Math.ulp(visits.get(i).ended()) * 4
                    ? times[i]
                    : Math.min(trace.size(job), expected.applyAsDouble(job));
        }
    }
}
