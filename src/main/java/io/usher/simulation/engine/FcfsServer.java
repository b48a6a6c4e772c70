package io.usher.simulation.engine;

import io.usher.model.state.QueuedJob;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** One FCFS worker, the common case: a job's end is known as it joins. */
final class FcfsServer extends SimulatedServer {
    private final Deque<SimulatedJob> tasks = new ArrayDeque<>();
    private double estimates;
    private double emptyAt;

    FcfsServer(ServerEnvironment environment) {
        super(environment);
    }

    @Override
    void catchUp() {
        for (SimulatedJob first = tasks.peek(); first != null && first.due <= environment.now; first = tasks.peek()) {
            tasks.remove();
            estimates -= first.estimate;
            release(first, first.due, first.serviceTime);
        }
    }

    @Override
    void take(SimulatedJob task) {
        emptyAt = Math.max(emptyAt, environment.now) + task.serviceTime;
        task.due = emptyAt;
        estimates += task.estimate;
        tasks.add(task);
    }

    @Override
    public double backlog() {
        if (environment.sizeNoise == 0) {
            return Math.max(0, emptyAt - environment.now);
        }
        if (count() == 0) {
            return 0;
        }
        SimulatedJob first = tasks.element();
        return Math.max(0, estimates - first.estimate) + believedRemaining(first, first.due - environment.now);
    }

    @Override
    public List<QueuedJob> jobs() {
        List<QueuedJob> jobs = new ArrayList<>(count());
        tasks.forEach(task ->
                jobs.add(seen(task, jobs.isEmpty() ? task.due - environment.now : task.serviceTime, jobs.isEmpty())));
        return jobs;
    }
}
