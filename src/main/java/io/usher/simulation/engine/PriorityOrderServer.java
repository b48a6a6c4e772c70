package io.usher.simulation.engine;

import static java.util.Objects.requireNonNull;

import io.usher.model.server.Discipline;
import io.usher.model.server.Server;
import io.usher.model.state.QueueSnapshot;
import io.usher.model.state.QueuedJob;
import io.usher.model.system.SystemDefinition;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Workers that take jobs in the order of a discipline, by their true sizes. The workers of several servers make a
 * shared queue, where a job takes the fastest one that is free. Times in a task are those on the first server.
 */
final class PriorityOrderServer extends SimulatedServer {
    private final Discipline discipline;
    private final Comparator<SimulatedJob> order;
    private final PriorityQueue<SimulatedJob> waiting;

    /** By worker, fastest first. */
    private final int[] servers;

    private final double[] paces;
    private final @Nullable SimulatedJob[] serving;
    private int firstDue;
    private double believedWaiting;

    PriorityOrderServer(ServerEnvironment environment, SystemDefinition system, List<Integer> members) {
        super(environment);
        Server first = system.server(members.get(0));
        discipline = first.discipline();
        order = Comparator.<SimulatedJob>comparingDouble(
                        task -> discipline.key(task.remaining, task.serviceTime, task.priority))
                .thenComparingInt(task -> discipline.newestFirst() ? -task.number : task.number);
        waiting = new PriorityQueue<>(order);
        servers = members.stream()
                .sorted(Comparator.comparingDouble(
                        server -> -system.server(server).speed()))
                .flatMapToInt(server ->
                        IntStream.range(0, system.server(server).workers()).map(worker -> server))
                .toArray();
        paces = Arrays.stream(servers)
                .mapToDouble(server -> system.server(server).speed() / first.speed())
                .toArray();
        serving = new SimulatedJob[servers.length];
    }

    @Override
    void catchUp() {
        for (SimulatedJob task = serving[firstDue];
                task != null && task.due <= environment.now;
                task = serving[firstDue]) {
            release(task, task.due, task.serviceTime / paces[firstDue]);
            SimulatedJob next = waiting.poll();
            believedWaiting = next == null ? 0 : believedWaiting - believedRemaining(next, next.remaining);
            start(firstDue, next, task.due);
        }
    }

    @Override
    void take(SimulatedJob task) {
        int worst = -1;
        SimulatedJob last = task;
        for (int worker = 0; worker < serving.length; worker++) {
            SimulatedJob other = serving[worker];
            if (other == null) {
                start(worker, task, environment.now);
                return;
            }
            if (discipline.preempts() && order.compare(updated(other, worker), last) > 0) {
                worst = worker;
                last = other;
            }
        }
        waiting.add(last);
        believedWaiting += believedRemaining(last, last.remaining);
        if (worst >= 0) {
            start(worst, task, environment.now);
        }
    }

    private void start(int worker, @Nullable SimulatedJob task, double time) {
        serving[worker] = task;
        if (task != null) {
            task.server = servers[worker];
            task.due = time + task.remaining / paces[worker];
        }
        double soonest = Double.POSITIVE_INFINITY;
        for (int i = 0; i < serving.length; i++) {
            SimulatedJob other = serving[i];
            if (other != null && other.due < soonest) {
                soonest = other.due;
                firstDue = i;
            }
        }
    }

    private SimulatedJob updated(SimulatedJob task, int worker) {
        task.remaining = Math.min(task.remaining, (task.due - environment.now) * paces[worker]);
        return task;
    }

    @Override
    public double backlog() {
        if (count() < serving.length) {
            return 0;
        }
        if (serving.length > 1) {
            return QueueSnapshot.of(jobs(), serving.length).backlog();
        }
        SimulatedJob task = updated(requireNonNull(serving[0]), 0);
        return Math.max(0, believedWaiting) + believedRemaining(task, task.remaining);
    }

    @Override
    public List<QueuedJob> jobs() {
        catchUp();
        SortedMap<Integer, QueuedJob> jobs = new TreeMap<>();
        waiting.forEach(task -> jobs.put(task.number, seen(task, task.remaining, false)));
        for (int worker = 0; worker < serving.length; worker++) {
            SimulatedJob task = serving[worker];
            if (task != null) {
                jobs.put(task.number, seen(task, updated(task, worker).remaining, true));
            }
        }
        return List.copyOf(jobs.values());
    }
}
