package io.usher.evaluation.farm;

import static java.util.Objects.requireNonNull;

import io.usher.live.estimate.Visit;
import io.usher.live.estimate.WorkerLikelihood;
import io.usher.model.validation.Limits;
import io.usher.trace.Trace;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The jobs that one server did, and the number of workers that explains their times best. */
final class ServerHistory {
    /** This many jobs tell the workers of any ordinary server, and bound the time that it takes. */
    private static final int MOST_EVIDENCE = 20_000;

    final String id;

    /** Their places in the trace. */
    final int[] jobs;

    private final Trace trace;
    private int workers = 1;
    private boolean confirmed;

    ServerHistory(String id, int[] jobs, Trace trace) {
        this.id = id;
        this.jobs = jobs;
        this.trace = trace;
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
        IdentityHashMap<Visit, Integer> places = new IdentityHashMap<>(jobs.length);
        List<Visit> visits = new ArrayList<>();
        for (int job : jobs) {
            double sent = trace.time(job) + trace.detail(job).queued();
            Visit visit = new Visit(sent, sent + trace.size(job), expected.applyAsDouble(job), "");
            visits.add(visit);
            places.put(visit, job);
        }
        WorkerLikelihood all = new WorkerLikelihood(visits);
        WorkerLikelihood evidence = visits.size() <= MOST_EVIDENCE ? all : new WorkerLikelihood(busiest(visits));
        int likeliest = evidence.likeliest();
        confirmed = known != null || evidence.confirms(likeliest) || evidence.overwhelms(likeliest);
        workers = Math.min(Limits.WORKERS, known != null ? known : confirmed ? likeliest : all.mostAtOnce());
        all.forEachServiceTime(workers, (visit, time) -> {
            int job = requireNonNull(places.get(visit));
            // A job that ended out of turn waited for nobody, or is shorter than the log's clock can show.
            serviceTimes[job] = time > Math.ulp(visit.ended()) * 4 ? time : Math.min(trace.size(job), visit.expected());
        });
    }

    /** Workers show only while jobs wait, so the evidence is the stretch in which jobs came fastest. */
    private static List<Visit> busiest(List<Visit> visits) {
        int first = IntStream.rangeClosed(0, visits.size() - MOST_EVIDENCE)
                .boxed()
                .min(Comparator.comparingDouble(
                        from -> visits.get(from + MOST_EVIDENCE - 1).admitted()
                                - visits.get(from).admitted()))
                .orElseThrow();
        return visits.subList(first, first + MOST_EVIDENCE);
    }
}
