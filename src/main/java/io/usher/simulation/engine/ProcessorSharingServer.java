package io.usher.simulation.engine;

import io.usher.model.state.QueueSnapshot;
import io.usher.model.state.QueuedJob;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;

/** Processor sharing. Its clock counts the service that each job present has had, so no job's due time ever moves. */
final class ProcessorSharingServer extends SimulatedServer {
    private final PriorityQueue<SimulatedJob> tasks = new PriorityQueue<>(Comparator.comparingDouble(task -> task.due));
    private final int workers;
    private double time;
    private double served;

    ProcessorSharingServer(ServerEnvironment environment, int workers) {
        super(environment);
        this.workers = workers;
    }

    @Override
    void catchUp() {
        while (!tasks.isEmpty()) {
            double pace = Math.min(1, (double) workers / tasks.size());
            double end = time + (tasks.element().due - served) / pace;
            if (end > environment.now) {
                served += (environment.now - time) * pace;
                break;
            }
            SimulatedJob task = tasks.remove();
            served = task.due;
            time = end;
            release(task, end, task.serviceTime);
        }
        time = environment.now;
    }

    @Override
    void take(SimulatedJob task) {
        task.due = served + task.serviceTime;
        tasks.add(task);
    }

    @Override
    public double backlog() {
        return QueueSnapshot.of(jobs(), workers).backlog();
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
