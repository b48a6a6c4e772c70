package io.usher.simulation.engine;

import io.usher.model.state.QueuedJob;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.ReleaseOrder;
import java.util.ArrayDeque;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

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
    private final Queue<Waiting> oldestFirst = new ArrayDeque<>();
    private int longHeld;
    private int longInFlight;

    private record Worker(int server, double pace) {}

    private record Started(SimulatedJob task, Worker worker, double end, boolean isLong) {}

    private static final class Waiting implements Comparable<Waiting> {
        final SimulatedJob task;
        final double key;
        final boolean isLong;
        boolean started;

        Waiting(SimulatedJob task, double key, boolean isLong) {
            this.task = task;
            this.key = key;
            this.isLong = isLong;
        }

        @Override
        public int compareTo(Waiting other) {
            int byPriority = Double.compare(task.priority, other.task.priority);
            return byPriority != 0
                    ? byPriority
                    : key != other.key ? Double.compare(key, other.key) : task.number - other.task.number;
        }
    }

    /**
     * @param longestWait a job that has been held for this long gets the next free worker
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
        Waiting job = new Waiting(task, order.key(task.arrival, size, task.believedHoldingCost), order.isLong(size));
        (job.isLong ? longJobs : shortJobs).add(job);
        oldestFirst.add(job);
        longHeld += job.isLong ? 1 : 0;
        startJobs(task.arrival);
    }

    private void startJobs(double time) {
        while (!idle.isEmpty()) {
            Waiting job = next(time);
            if (job == null) {
                return;
            }
            SimulatedJob task = job.task;
            Worker worker = idle.remove();
            job.started = true;
            task.server = worker.server;
            double start = time > task.arrival ? time + handover : time;
            busy.add(new Started(task, worker, start + task.serviceTime / worker.pace, job.isLong));
            longHeld -= job.isLong ? 1 : 0;
            longInFlight += job.isLong ? 1 : 0;
        }
    }

    private @Nullable Waiting next(double time) {
        Waiting oldest = first(oldestFirst);
        if (oldest == null || time >= oldest.task.arrival + longestWait) {
            return oldest;
        }
        Waiting shortJob = first(shortJobs);
        Waiting longJob = ReleaseOrder.defersLongJobs(longHeld, longInFlight, workers) ? null : first(longJobs);
        return shortJob == null || (longJob != null && longJob.compareTo(shortJob) < 0) ? longJob : shortJob;
    }

    /** A job that has started stays in its queues until it comes to their front. */
    private static @Nullable Waiting first(Queue<Waiting> queue) {
        while (!queue.isEmpty() && queue.element().started) {
            queue.remove();
        }
        return queue.peek();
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
