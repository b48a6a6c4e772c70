package io.usher.live.backend;

import static java.util.Objects.requireNonNull;

import io.usher.live.estimate.LossEstimator;
import io.usher.live.estimate.SizeEstimate;
import io.usher.model.server.Discipline;
import io.usher.model.state.QueueState;
import io.usher.model.state.QueuedJob;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * One server's jobs in flight. Only admissions and completions are seen, so it plays the server's discipline to tell
 * which jobs are being served, and each completion sets that play right.
 *
 * <p>Every job in flight counts, unless there is evidence that it keeps no worker busy: it is an open socket, or its
 * completion was lost. Such a job is set aside until it ends or expires.
 */
public final class BackendQueue implements QueueState {
    /** A job that has no estimate is overdue after this many seconds, which few requests take. */
    private static final double UNESTIMATED_PATIENCE = 10;

    private final LossEstimator losses;

    /** In the order in which they started. */
    private final List<InFlightJob> serving = new ArrayList<>();

    private NavigableSet<InFlightJob> waiting = new TreeSet<>(order(Discipline.FCFS));
    private Discipline discipline = Discipline.FCFS;
    private int workers = 1;
    private int inFlight;
    private int suspects;
    private double waitingWork;
    private double holdingCosts;
    private double now;

    /** The service that a job has had if it was served all along. Under processor sharing it runs slower than time. */
    private double clock;

    BackendQueue(LossEstimator losses, double now) {
        this.losses = losses;
        this.now = now;
    }

    private static Comparator<InFlightJob> order(Discipline discipline) {
        return Comparator.<InFlightJob>comparingDouble(job -> job.key)
                .thenComparingLong(job -> discipline.newestFirst() ? -job.number : job.number);
    }

    /** Keeps the jobs, and plays them under another discipline or number of workers from now on. */
    void reshape(Discipline changed, int count) {
        List<InFlightJob> jobs = counted().toList();
        discipline = changed;
        workers = count;
        waiting = new TreeSet<>(order(changed));
        waitingWork = 0;
        serving.clear();
        jobs.forEach(job -> job.stop(clock));
        jobs.forEach(this::enter);
    }

    /** The jobs that count, oldest first. */
    Stream<InFlightJob> counted() {
        return Stream.concat(serving.stream(), waiting.stream()).sorted(Comparator.comparingLong(job -> job.number));
    }

    List<InFlightJob> serving() {
        return serving;
    }

    void advance(double time) {
        clock += serving.size() > workers ? (time - now) * workers / serving.size() : time - now;
        now = time;
    }

    double served(InFlightJob job) {
        return job.served(clock);
    }

    void admit(InFlightJob job) {
        inFlight++;
        losses.admitted();
        SizeEstimate size = job.arrived.size();
        double trusted = size.trustedWork() < size.work() ? size.trustedWork() / size.work() : 1;
        job.overdueAfter =
                job.estimate == 0 ? UNESTIMATED_PATIENCE : losses.overdueAfter(job.estimate * trusted, size.noise());
        job.doubtedAfter =
                job.estimate == 0 ? UNESTIMATED_PATIENCE : losses.doubtedAfter(job.estimate * trusted, size.noise());
        if (size.idle()) {
            job.setAside = true;
            job.start(clock);
        } else {
            holdingCosts += job.holdingCost;
            enter(job);
        }
    }

    private void enter(InFlightJob job) {
        serving.add(job);
        job.start(clock);
        if (serving.size() > workers && discipline != Discipline.PS) {
            InFlightJob last = job;
            if (discipline.preempts()) {
                serving.forEach(this::rekey);
                last = Collections.max(serving, order(discipline));
            }
            serving.remove(last);
            last.stop(clock);
            rekey(last);
            waiting.add(last);
            waitingWork += last.remaining(clock);
        }
    }

    private void rekey(InFlightJob job) {
        job.key = discipline.key(
                job.remaining(clock), job.estimate, job.arrived.job().priority());
    }

    /**
     * Takes out a job that has ended or expired.
     * @param ago the seconds since it left its worker
     * @param sure whether that moment is known
     */
    void remove(InFlightJob job, double ago, boolean sure) {
        inFlight--;
        if (!job.setAside) {
            discount(job, ago, sure);
        } else if (!job.arrived.size().idle()) {
            suspects--;
        }
    }

    /** Stops counting a job that is being served. If it has ended, it is likely to have done so at its estimate. */
    void setAside(InFlightJob job) {
        job.setAside = true;
        suspects++;
        losses.suspected();
        discount(job, Math.max(0, served(job) - job.estimate), false);
    }

    private void discount(InFlightJob job, double ago, boolean sure) {
        if (!serving.remove(job) && waiting.remove(job)) {
            waitingWork -= job.remaining(clock);
        }
        while (serving.size() < workers && !waiting.isEmpty()) {
            InFlightJob next = requireNonNull(waiting.pollFirst());
            waitingWork -= next.remaining(clock);
            next.start(clock - Math.min(ago, now - next.admitted));
            next.unsureStart |= !sure;
            serving.add(next);
        }
        waitingWork = waiting.isEmpty() ? 0 : waitingWork;
        holdingCosts = count() == 0 ? 0 : holdingCosts - job.holdingCost;
    }

    /** A job that was set aside has kept its worker after all, so the last job to start can have done so only now. */
    void restartNewest() {
        if (serving.size() == workers) {
            InFlightJob newest = serving.get(workers - 1);
            newest.start(clock);
            newest.unsureStart = true;
        }
    }

    /** How many of the jobs in service meet this test. */
    public int countServing(Predicate<ArrivedJob> test) {
        return (int) serving.stream().filter(job -> test.test(job.arrived)).count();
    }

    /** Every job that has not ended or expired. */
    public int inFlight() {
        return inFlight;
    }

    /** The jobs that are set aside although their class is not idle. Each may yet turn out to have kept a worker. */
    int suspects() {
        return suspects;
    }

    /** Leaves out the jobs that are set aside. */
    @Override
    public int count() {
        return serving.size() + waiting.size();
    }

    @Override
    public double holdingCost() {
        return holdingCosts;
    }

    @Override
    public double backlog() {
        if (serving.size() < workers) {
            return 0;
        }
        double soonest = Double.POSITIVE_INFINITY;
        double all = 0;
        for (int i = 0; i < serving.size(); i++) {
            // Unless all are summed, a job that cannot be the next to end is not worth its special functions.
            if (discipline != Discipline.PS && serving.get(i).leastRemaining(clock) >= soonest) {
                continue;
            }
            double remaining = serving.get(i).remaining(clock);
            soonest = Math.min(soonest, remaining);
            all += remaining;
        }
        return discipline == Discipline.PS ? all / workers : soonest + Math.max(0, waitingWork) / workers;
    }

    @Override
    public List<QueuedJob> jobs() {
        return counted()
                .map(job -> new QueuedJob(
                        job.remaining(clock),
                        served(job) + job.remaining(clock),
                        job.holdingCost,
                        job.arrived.job().priority(),
                        job.running()))
                .toList();
    }
}
