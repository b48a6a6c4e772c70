package io.usher.simulation.engine;

import io.usher.model.QueuedJob;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** One FCFS worker, the common case: a job's end is known as it joins. */
final class FcfsStation extends Station {
    private final Deque<Task> tasks = new ArrayDeque<>();
    private double estimates;
    private double emptyAt;

    FcfsStation(Floor floor) {
        super(floor);
    }

    @Override
    void catchUp() {
        for (Task first = tasks.peek(); first != null && first.due <= floor.now; first = tasks.peek()) {
            tasks.remove();
            estimates -= first.estimate;
            release(first, first.due, first.serviceTime);
        }
    }

    @Override
    void take(Task task) {
        emptyAt = Math.max(emptyAt, floor.now) + task.serviceTime;
        task.due = emptyAt;
        estimates += task.estimate;
        tasks.add(task);
    }

    @Override
    public double backlog() {
        if (floor.sizeNoise == 0) {
            return Math.max(0, emptyAt - floor.now);
        }
        if (count() == 0) {
            return 0;
        }
        Task first = tasks.element();
        return Math.max(0, estimates - first.estimate) + believedRemaining(first, first.due - floor.now);
    }

    @Override
    public List<QueuedJob> jobs() {
        List<QueuedJob> jobs = new ArrayList<>(count());
        tasks.forEach(
                task -> jobs.add(seen(task, jobs.isEmpty() ? task.due - floor.now : task.serviceTime, jobs.isEmpty())));
        return jobs;
    }
}
