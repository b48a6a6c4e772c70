package io.usher.simulation.engine;

import io.usher.model.collection.DoubleHeap;
import io.usher.model.state.QueuedJob;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** First-come-first-served workers, the common case: a job's end is known as it joins. */
final class FcfsServer extends SimulatedServer {
    private final int workers;

    /** When each worker will have done all the jobs that have joined. */
    private final DoubleHeap free;

    /** Both are oldest first. */
    private final List<SimulatedJob> serving = new ArrayList<>();

    private final Deque<SimulatedJob> waiting = new ArrayDeque<>();
    private double waitingEstimates;
    private double nextDue = Double.POSITIVE_INFINITY;
    private int nextToEnd;

    /**
     * Where sizes are estimates: the work that the dispatcher believes each worker to have. A decision may ask for it
     * many times, so it is kept with the time at which it held.
     */
    private final DoubleHeap believed;

    private double believedAt = Double.NaN;

    FcfsServer(ServerEnvironment environment, int workers) {
        super(environment);
        this.workers = workers;
        free = DoubleHeap.filled(workers, 0);
        believed = new DoubleHeap(workers);
    }

    @Override
    void catchUp() {
        while (nextDue <= environment.now) {
            SimulatedJob ended = serving.remove(nextToEnd);
            SimulatedJob next = waiting.poll();
            if (next != null) {
                serving.add(next);
                waitingEstimates = waiting.isEmpty() ? 0 : waitingEstimates - next.estimate;
            }
            findNextToEnd();
            release(ended, ended.due, ended.serviceTime);
        }
    }

    private void findNextToEnd() {
        nextDue = Double.POSITIVE_INFINITY;
        for (int i = 0; i < serving.size(); i++) {
            if (serving.get(i).due < nextDue) {
                nextDue = serving.get(i).due;
                nextToEnd = i;
            }
        }
    }

    @Override
    void take(SimulatedJob task) {
        task.due = Math.max(free.least(), environment.now) + task.serviceTime;
        free.replaceLeast(task.due);
        believedAt = Double.NaN;
        if (serving.size() < workers) {
            serving.add(task);
            findNextToEnd();
        } else {
            waiting.add(task);
            waitingEstimates += task.estimate;
        }
    }

    @Override
    public double backlog() {
        if (environment.sizeNoise == 0) {
            return Math.max(0, free.least() - environment.now);
        }
        if (count() < workers) {
            return 0;
        }
        return belief().least();
    }

    @Override
    public double work() {
        return environment.sizeNoise == 0 ? free.sumAbove(environment.now) : belief().sumAbove(0);
    }

    private DoubleHeap belief() {
        if (believedAt == environment.now) {
            return believed;
        }
        catchUp();
        believed.fill(0);
        for (SimulatedJob task : serving) {
            believed.replaceLeast(believedRemaining(task, task.due - environment.now));
        }
        if (workers == 1) {
            believed.replaceLeast(believed.least() + Math.max(0, waitingEstimates));
        } else {
            waiting.forEach(task -> believed.replaceLeast(believed.least() + task.estimate));
        }
        believedAt = environment.now;
        return believed;
    }

    @Override
    public List<QueuedJob> jobs() {
        List<QueuedJob> jobs = new ArrayList<>(count());
        serving.forEach(task -> jobs.add(seen(task, task.due - environment.now, true)));
        waiting.forEach(task -> jobs.add(seen(task, task.serviceTime, false)));
        return jobs;
    }
}
