package io.usher.simulation.engine;

import io.usher.model.state.QueuedJob;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.ReleaseOrder;
import java.util.List;
import java.util.PriorityQueue;

/**
 * A balancer that holds jobs for all the workers of a farm. Each job in its turn takes the fastest worker that is free.
 * Times in a task are those on the first server.
 */
final class HoldingServer extends SimulatedServer {
    private final ReleaseOrder order;
    private final double longestWait;
    private final double handover;
    private final double firstSpeed;
    private final int workers;
    private final PriorityQueue<Worker> idle =
            new PriorityQueue<>((one, other) -> Double.compare(other.pace, one.pace));
    private final PriorityQueue<Started> busy = new PriorityQueue<>((one, other) -> Double.compare(one.end, other.end));
    private final PriorityQueue<Waiting> shortJobs = new PriorityQueue<>();
    private final PriorityQueue<Waiting> longJobs = new PriorityQueue<>();
    private int longInFlight;

    private record Worker(int server, double pace) {}

    private record Started(SimulatedJob task, Worker worker, double end, boolean isLong) {}

    private record Waiting(SimulatedJob task, double key) implements Comparable<Waiting> {
        @Override
        public int compareTo(Waiting other) {
            int byPriority = Double.compare(task.priority, other.task.priority);
            return byPriority != 0
                    ? byPriority
                    : key != other.key ? Double.compare(key, other.key) : task.number - other.task.number;
        }
    }

    /**
     * @param longestWait no job is overtaken by one that came more than this after it
     * @param handover the time for which a worker idles while a held job is on its way
     */
    HoldingServer(
            ServerEnvironment environment,
            SystemDefinition system,
            ReleaseOrder order,
            double longestWait,
            double handover) {
        super(environment);
        this.order = order;
        this.longestWait = longestWait;
        this.handover = handover;
        firstSpeed = system.server(0).speed();
        for (int server = 0; server < system.servers().size(); server++) {
            Worker worker = new Worker(server, system.server(server).speed() / firstSpeed);
            for (int i = 0; i < system.server(server).workers(); i++) {
                idle.add(worker);
            }
        }
        workers = idle.size();
    }

    @Override
    void catchUp() {
        while (!busy.isEmpty() && busy.element().end <= environment.now) {
            Started ended = busy.remove();
            release(ended.task, ended.end, ended.task.serviceTime / ended.worker.pace);
            longInFlight -= ended.isLong ? 1 : 0;
            idle.add(ended.worker);
            startJobs(ended.end);
        }
    }

    @Override
    void take(SimulatedJob task) {
        double size = task.estimate * firstSpeed;
        double key = Math.min(task.arrival + longestWait, order.key(task.arrival, size, task.believedHoldingCost));
        (order.isLong(size) ? longJobs : shortJobs).add(new Waiting(task, key));
        startJobs(task.arrival);
    }

    private void startJobs(double time) {
        while (!idle.isEmpty()) {
            boolean takesLong = !longJobs.isEmpty()
                    && !ReleaseOrder.defersLongJobs(longJobs.size(), longInFlight, workers)
                    && (shortJobs.isEmpty() || longJobs.element().compareTo(shortJobs.element()) < 0);
            if (!takesLong && shortJobs.isEmpty()) {
                return;
            }
            SimulatedJob task = (takesLong ? longJobs : shortJobs).remove().task;
            Worker worker = idle.remove();
            task.server = worker.server;
            double start = time > task.arrival ? time + handover : time;
            busy.add(new Started(task, worker, start + task.serviceTime / worker.pace, takesLong));
            longInFlight += takesLong ? 1 : 0;
        }
    }

    @Override
    public double backlog() {
        throw new UnsupportedOperationException("No dispatcher looks at a queue that all workers share.");
    }

    @Override
    public List<QueuedJob> jobs() {
        throw new UnsupportedOperationException("No dispatcher looks at a queue that all workers share.");
    }
}
