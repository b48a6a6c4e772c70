package io.usher.live.ledger;

import static java.util.Objects.requireNonNull;

import io.usher.model.server.Discipline;
import io.usher.model.server.ServiceModel;
import io.usher.model.state.QueueState;
import io.usher.model.state.QueuedJob;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * The jobs that keep one server's workers or wait for them. Only admissions and completions are seen, so it plays the
 * server's discipline to tell which jobs are being served, and each completion sets that play right.
 */
public final class BackendQueue implements QueueState {
    /** In the order in which they started. */
    private final List<InFlightJob> serving = new ArrayList<>();

    private Discipline discipline = Discipline.FCFS;
    private final Comparator<InFlightJob> order = (one, other) -> one.key != other.key
            ? Double.compare(one.key, other.key)
            : Long.compare(one.number, other.number) * (discipline.newestFirst() ? -1 : 1);
    private final NavigableSet<InFlightJob> waiting = new TreeSet<>(order);
    private ServiceModel model = ServiceModel.inOrder(1);

    /** The limit of that model, and its pace with the jobs that are there. */
    int places = 1;

    private double pace = 1;
    private double waitingWork;
    private double holdingCosts;
    private double now;

    /** The service that a job has had if it was served all along. Where jobs share cores it runs slower than time. */
    double clock;

    /** No job in service is overdue before this reading of the clock. */
    private double firstOverdue = Double.POSITIVE_INFINITY;

    /** Only the learner changes the shape, so it may ask this without the lock. */
    public boolean hasShape(Discipline wanted, ServiceModel believed) {
        return wanted == discipline && believed.equals(model);
    }

    /** Keeps the jobs, and plays them under this discipline and model from now on. */
    public void reshape(Discipline changed, ServiceModel believed) {
        List<InFlightJob> jobs = oldestFirst().toList();
        jobs.forEach(InFlightJob::stop);
        serving.clear();
        waiting.clear();
        waitingWork = 0;
        discipline = changed;
        model = believed;
        places = model.places();
        jobs.forEach(this::enter);
    }

    private Stream<InFlightJob> oldestFirst() {
        return inOrder().sorted(Comparator.comparingLong(job -> job.number));
    }

    public Stream<InFlightJob> inOrder() {
        return Stream.concat(serving.stream(), waiting.stream());
    }

    /** The jobs that have a worker, in the order in which they started. */
    public List<InFlightJob> serving() {
        return Collections.unmodifiableList(serving);
    }

    /** The expected seconds of service of the jobs that have no worker yet. */
    public double waitingWork() {
        return waitingWork;
    }

    boolean anyWaiting() {
        return !waiting.isEmpty();
    }

    /** The jobs in service that have run for longer than their estimates allow. */
    public List<InFlightJob> overdue() {
        if (clock < firstOverdue) {
            return List.of();
        }
        List<InFlightJob> overdue = new ArrayList<>();
        firstOverdue = Double.POSITIVE_INFINITY;
        for (InFlightJob job : serving) {
            if (noteOverdue(job) <= 0) {
                overdue.add(job);
            }
        }
        return overdue;
    }

    /** Returns the service that is left until the job is overdue. */
    private double noteOverdue(InFlightJob job) {
        double left = job.terms.overdueAfter() - job.service();
        firstOverdue = Math.min(firstOverdue, clock + left);
        return left;
    }

    void advance(double time) {
        clock += (time - now) * pace;
        now = time;
    }

    void add(InFlightJob job) {
        holdingCosts += job.terms.holdingCost();
        enter(job);
    }

    private void enter(InFlightJob job) {
        start(job, 0);
        if (serving.size() > model.workers()) {
            InFlightJob last = job;
            if (discipline.preempts()) {
                serving.forEach(this::setKey);
                last = Collections.max(serving, order);
            }
            serving.remove(last);
            last.stop();
            setKey(last);
            waiting.add(last);
            waitingWork += last.remaining();
        }
        pace = model.pace(count());
    }

    private void start(InFlightJob job, double ago) {
        serving.add(job);
        job.start(clock - ago);
        noteOverdue(job);
    }

    private void setKey(InFlightJob job) {
        job.key = discipline.key(job.remaining(), job.terms.estimate(), job.arrived.priority());
    }

    /**
     * Takes a job out, and gives its worker to the next.
     *
     * @param ago the seconds since it left
     * @param sure whether that moment is known
     */
    void remove(InFlightJob job, double ago, boolean sure) {
        if (!serving.remove(job) && waiting.remove(job)) {
            waitingWork -= job.remaining();
        }
        while (serving.size() < model.workers() && !waiting.isEmpty()) {
            InFlightJob next = requireNonNull(waiting.pollFirst());
            waitingWork -= next.remaining();
            // If an overdue job has left its worker unreported, this one has started sooner.
            next.unsureStart |= !sure || !overdue().isEmpty();
            start(next, Math.min(ago + model.roundTrip(), now - next.admitted));
        }
        pace = model.pace(count());
        waitingWork = waiting.isEmpty() ? 0 : waitingWork;
        holdingCosts = count() == 0 ? 0 : holdingCosts - job.terms.holdingCost();
    }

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
        if (serving.size() < places) {
            return 0;
        }
        double soonest = Double.POSITIVE_INFINITY;
        double all = 0;
        for (int i = 0; i < serving.size(); i++) {
            InFlightJob job = serving.get(i);
            // Unless all are summed, a job that cannot be the next to end is not worth its special functions.
            if (discipline == Discipline.PS || Math.abs(job.terms.estimate() - job.service()) < soonest) {
                double remaining = job.remaining();
                soonest = Math.min(soonest, remaining);
                all += remaining;
            }
        }
        return discipline == Discipline.PS
                ? all / places
                : (soonest + Math.max(0, waitingWork) / serving.size()) / pace;
    }

    @Override
    public List<QueuedJob> jobs() {
        return oldestFirst()
                .map(job -> new QueuedJob(
                        job.remaining(),
                        job.service() + job.remaining(),
                        job.terms.holdingCost(),
                        job.arrived.priority(),
                        job.running()))
                .toList();
    }
}
