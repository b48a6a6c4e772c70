package io.usher.evaluation.farm;

import io.usher.live.estimate.ModelContest;
import io.usher.live.estimate.Visit;
import io.usher.live.estimate.VisitSequence;
import io.usher.model.server.ServiceModel;
import io.usher.model.text.SignificantDigits;
import io.usher.model.validation.Limits;
import io.usher.trace.Trace;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** The jobs that one server did, and the model that explains their times best. */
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

    ServiceModel model = ServiceModel.inOrder(1);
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
        return new Visit(sent, sent + trace.size(job), "", expected, 0, true);
    }

    LoggedServer summary(double speed) {
        boolean counted = model.workers() < ServiceModel.ANY;
        return new LoggedServer(
                id,
                Math.min(Limits.WORKERS, counted ? model.workers() : visits.mostAtOnce()),
                model.shares() ? SignificantDigits.round(model.cores(), 2) : null,
                speed,
                confirmed && counted,
                jobs.length);
    }

    /** The seconds from its first job to its last. */
    double span() {
        return trace.time(jobs[jobs.length - 1]) - trace.time(jobs[0]);
    }

    /**
     * Estimates the model, and sets each job's service time: what it would have taken alone.
     *
     * @param expected by job, the service time that its route suggests
     * @param known the workers, if the user has given them
     */
    void estimate(IntToDoubleFunction expected, @Nullable Integer known, double[] serviceTimes) {
        ModelContest evidence = new ModelContest(
                Arrays.stream(jobs, busiest, Math.min(jobs.length, busiest + MOST_EVIDENCE))
                        .mapToObj(job -> visit(job, expected.applyAsDouble(job)))
                        .toList(),
                Visit::hint);
        confirmed = known != null || evidence.confirms();
        ServiceModel found = evidence.confirms()
                ? evidence.likeliest().withRoundTrip(0)
                : ServiceModel.inOrder(Math.min(Limits.WORKERS, visits.mostAtOnce()));
        model = known == null ? found : found.cores() < known ? found.withWorkers(known) : ServiceModel.inOrder(known);
        double[] times = visits.sizes(model);
        for (int i = 0; i < times.length; i++) {
            int job = jobs[visits.source(i)];
            // A job that ended out of turn waited for nobody, or is shorter than the log's clock can show.
            serviceTimes[job] = times[i] > Math.ulp(visits.get(i).ended()) * 4
                    ? times[i]
                    : Math.min(trace.size(job), expected.applyAsDouble(job));
        }
    }
}
