package io.usher.live;

import static java.util.Objects.requireNonNull;

import io.usher.model.server.Discipline;
import io.usher.model.server.Server;
import io.usher.model.state.Job;
import io.usher.model.state.QueueState;
import io.usher.model.state.QueuedJob;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * One server's jobs in flight. Only admissions and completions are seen, so it plays the server's discipline to tell
 * which jobs are being served, and each completion sets that play right.
 */
final class Lane implements QueueState {
    /** Overtaken jobs that may still be running. Any more are taken to be lost. */
    private static final int MOST_DOUBTFUL = 64;

    final Health health = new Health();
    final Pace pace = new Pace();
    private final List<Flight> serving = new ArrayList<>();
    private final Set<Flight> doubtful = new LinkedHashSet<>();
    private NavigableSet<Flight> waiting;
    private Comparator<Flight> order;
    private Server server;

    /** Its position in the system. */
    int index;

    double speed;

    /** The number of the last job that it took. */
    long lastTaken;

    /** Whether it is seen to run more jobs at once than it should, so that overtaking says nothing of losses. */
    boolean unordered;

    /** The number of the latest job that it has finished. */
    private long lastDone;

    private int inFlight;
    private double waitingWork;
    private double holdingCosts;
    private double now;

    Lane(Server server, double now) {
        this.server = server;
        this.now = now;
        speed = server.speed();
        order = order(server.discipline());
        waiting = new TreeSet<>(order);
    }

    private static Comparator<Flight> order(Discipline discipline) {
        return Comparator.<Flight>comparingDouble(job -> job.key)
                .thenComparingLong(job -> discipline.newestFirst() ? -job.number : job.number);
    }

    Server server() {
        return server;
    }

    /** At its speed as it stands. */
    double capacity() {
        return speed * server.workers();
    }

    /** Keeps the jobs. */
    void redefine(Server changed) {
        List<Flight> jobs = Stream.concat(serving.stream(), waiting.stream())
                .sorted(Comparator.comparingLong(job -> job.number))
                .toList();
        server = changed;
        speed = changed.speed();
        order = order(changed.discipline());
        waiting = new TreeSet<>(order);
        waitingWork = 0;
        serving.clear();
        jobs.forEach(this::enter);
    }

    /** The time of a job that was read against the declared speed. */
    double serviceTime(Job job) {
        return job.serviceTime(index) * (server.speed() / speed);
    }

    void advance(double time) {
        double service = (time - now) * Math.min(1, (double) server.workers() / serving.size());
        for (int i = 0; i < serving.size(); i++) {
            serving.get(i).served += service;
        }
        now = time;
        if (!doubtful.isEmpty()) {
            doubtful.removeIf(job -> now - job.overtakenAt >= job.estimate);
        }
    }

    void admit(Flight job) {
        inFlight++;
        holdingCosts += job.holdingCost;
        enter(job);
    }

    private void enter(Flight job) {
        serving.add(job);
        if (serving.size() > server.workers() && server.discipline() != Discipline.PS) {
            Flight last = job;
            if (server.discipline().preempts()) {
                serving.forEach(this::rekey);
                last = Collections.max(serving, order);
            }
            serving.remove(last);
            rekey(last);
            waiting.add(last);
            waitingWork += last.remaining();
        }
    }

    private void rekey(Flight job) {
        job.key = server.discipline().key(job.remaining(), job.estimate, job.priority);
    }

    /**
     * Takes a job out.
     *
     * @param end when it is said to have ended
     * @param done whether this server finished it
     * @return the service that it had; NaN if it did not run when it should have
     */
    double remove(Flight job, double end, boolean done) {
        inFlight--;
        holdingCosts = inFlight == 0 ? 0 : holdingCosts - job.holdingCost;
        doubtful.remove(job);
        lastDone = done ? Math.max(lastDone, job.number) : lastDone;
        boolean inTurn = serving.remove(job);
        if (!inTurn && waiting.remove(job)) {
            waitingWork = waiting.isEmpty() ? 0 : waitingWork - job.remaining();
            if (done && server.discipline() == Discipline.FCFS) {
                overtake(job);
            }
        }
        while (serving.size() < server.workers() && !waiting.isEmpty()) {
            Flight next = nextWaiting();
            next.served += now - Math.max(end, next.admitted);
            next.unsureStart |= !done;
            serving.add(next);
        }
        return inTurn && !job.unsureStart ? job.served + (end - now) : Double.NaN;
    }

    private Flight nextWaiting() {
        Flight next = requireNonNull(waiting.pollFirst());
        waitingWork = waiting.isEmpty() ? 0 : waitingWork - next.remaining();
        return next;
    }

    /** A job ended before its turn. Those ahead of it reached the server later, or their completions were lost. */
    private void overtake(Flight by) {
        while (!waiting.isEmpty() && waiting.first().number < by.number) {
            serving.add(nextWaiting());
        }
        while (serving.size() >= server.workers()) {
            Flight passed = serving.remove(0);
            passed.overtakenAt = now;
            passed.overtakerAdmitted = by.admitted;
            if (doubtful.size() < MOST_DOUBTFUL) {
                doubtful.add(passed);
            }
        }
    }

    /** Whether every worker has been on one job for too long, and has finished none that came later. */
    boolean stuck(ToDoubleFunction<Flight> patience) {
        return serving.size() >= server.workers()
                && serving.stream().allMatch(job -> job.served > patience.applyAsDouble(job))
                && serving.stream().anyMatch(job -> job.number > lastDone || !waiting.isEmpty());
    }

    /** Every job that has not ended or expired. */
    int inFlight() {
        return inFlight;
    }

    /** Leaves out the jobs whose completions must have been lost. */
    @Override
    public int count() {
        return unordered ? inFlight : serving.size() + waiting.size() + doubtful.size();
    }

    @Override
    public double holdingCost() {
        return inFlight == 0 ? 0 : holdingCosts * count() / inFlight;
    }

    @Override
    public double backlog() {
        double ahead = Math.max(0, waitingWork);
        for (Flight job : doubtful) {
            ahead += job.estimate - (now - job.overtakenAt);
        }
        if (serving.size() < server.workers()) {
            return server.workers() == 1 ? ahead : 0;
        }
        if (server.discipline() == Discipline.PS) {
            return serving.stream().mapToDouble(Flight::remaining).sum() / server.workers();
        }
        double soonest = Double.POSITIVE_INFINITY;
        for (int i = 0; i < serving.size(); i++) {
            soonest = Math.min(soonest, serving.get(i).remaining());
        }
        return soonest + ahead / server.workers();
    }

    @Override
    public List<QueuedJob> jobs() {
        return Stream.concat(serving.stream(), waiting.stream())
                .sorted(Comparator.comparingLong(job -> job.number))
                .map(job -> new QueuedJob(
                        job.remaining(),
                        Math.max(0, job.served) + job.remaining(),
                        job.holdingCost,
                        job.priority,
                        serving.contains(job)))
                .toList();
    }
}
