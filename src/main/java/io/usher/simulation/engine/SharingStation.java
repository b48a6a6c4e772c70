package io.usher.simulation.engine;

import io.usher.model.QueuedJob;
import io.usher.model.Snapshot;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;

/** Processor sharing. Its clock counts the service that each job present has had, so no job's due time ever moves. */
final class SharingStation extends Station {
    private final PriorityQueue<Task> tasks = new PriorityQueue<>(Comparator.comparingDouble(task -> task.due));
    private final int workers;
    private double time;
    private double served;

    SharingStation(Floor floor, int workers) {
        super(floor);
        this.workers = workers;
    }

    @Override
    void catchUp() {
        while (!tasks.isEmpty()) {
            double pace = Math.min(1, (double) workers / tasks.size());
            double end = time + (tasks.element().due - served) / pace;
            if (end > floor.now) {
                served += (floor.now - time) * pace;
                break;
            }
            Task task = tasks.remove();
            served = task.due;
            time = end;
            release(task, end, task.serviceTime);
        }
        time = floor.now;
    }

    @Override
    void take(Task task) {
        task.due = served + task.serviceTime;
        tasks.add(task);
    }

    @Override
    public double backlog() {
        return Snapshot.of(jobs(), workers).backlog();
    }

    @Override
    public List<QueuedJob> jobs() {
        catchUp();
        return tasks.stream()
                .sorted(Comparator.comparingInt(task -> task.number))
                .map(task -> seen(task, task.due - served, true))
                .toList();
    }
}
