package io.usher.simulation.engine;

import io.usher.model.server.Server;
import io.usher.model.server.ServiceModel;
import io.usher.model.state.QueueSnapshot;
import io.usher.model.state.QueuedJob;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.stream.Stream;

/** Processor sharing. Its clock counts the service that each job present has had, so no job's due time ever moves. */
final class ProcessorSharingServer extends SimulatedServer {
    private final PriorityQueue<SimulatedJob> tasks = new PriorityQueue<>(Comparator.comparingDouble(task -> task.due));
    private final Queue<SimulatedJob> waiting = new ArrayDeque<>();
    private final Server server;
    private final ServiceModel model;
    private double time;
    private double served;

    ProcessorSharingServer(ServerEnvironment environment, Server server, ServiceModel model) {
        super(environment);
        this.server = server;
        this.model = model;
    }

    @Override
    void catchUp() {
        while (!tasks.isEmpty()) {
            double pace = model.paceOn(server, tasks.size());
            double end = time + (tasks.element().due - served) / pace;
            if (end > environment.now) {
                served += (environment.now - time) * pace;
                break;
            }
            SimulatedJob task = tasks.remove();
            served = task.due;
            time = end;
            release(task, end, task.serviceTime);
            if (!waiting.isEmpty()) {
                take(waiting.remove());
            }
        }
        time = environment.now;
    }

    @Override
    void take(SimulatedJob task) {
        task.due = served + task.serviceTime;
        (tasks.size() < model.workers() ? tasks : waiting).add(task);
    }

    @Override
    public double backlog() {
        return QueueSnapshot.of(jobs(), server.workers()).backlog();
    }

    @Override
    public List<QueuedJob> jobs() {
        catchUp();
        return Stream.concat(
                        tasks.stream()
                                .sorted(Comparator.comparingInt(task -> task.number))
                                .map(task -> seen(task, task.due - served, true)),
                        waiting.stream().map(task -> seen(task, task.serviceTime, false)))
                .toList();
    }
}
