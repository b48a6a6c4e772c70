package io.usher.testing;

import io.usher.model.server.Discipline;
import io.usher.model.state.QueuedJob;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/**
 * Measures what one more job costs a queue, by running it with and without that job on the same later arrivals. It
 * shares no code with the value functions.
 */
public record CoupledQueue(
        Discipline discipline, int workers, double rate, Function<RandomGenerator, QueuedJob> later) {

    private static final class Task {
        private final QueuedJob job;
        private final int order;
        private double remaining;
        private boolean begun;

        Task(QueuedJob job, int order) {
            this.job = job;
            this.order = order;
            this.remaining = job.remaining();
            this.begun = job.inService();
        }
    }

    private record Arrival(double gap, QueuedJob job) {}

    /** The added holding cost × response time, over all jobs. */
    public SampleMean admissionCost(List<QueuedJob> present, QueuedJob job, int runs, RandomGenerator random) {
        List<QueuedJob> with = Stream.concat(present.stream(), Stream.of(job)).toList();
        SampleMean estimate = new SampleMean();
        for (int run = 0; run < runs; run++) {
            List<Arrival> arrivals = new ArrayList<>();
            double more = cost(with, arrivals, random);
            estimate.add(more - cost(present, arrivals, null));
        }
        return estimate;
    }

    /** With a generator, draws arrivals until the queue is empty. Without one, replays them. */
    private double cost(List<QueuedJob> start, List<Arrival> arrivals, RandomGenerator random) {
        List<Task> tasks = new ArrayList<>();
        start.forEach(job -> tasks.add(new Task(job, tasks.size())));
        double cost = 0;
        for (int i = 0; random != null || i < arrivals.size(); i++) {
            Arrival next = random == null
                    ? arrivals.get(i)
                    : new Arrival(random.nextExponential() / rate, later.apply(random));
            cost += serve(tasks, next.gap());
            if (random != null) {
                if (tasks.isEmpty()) {
                    break;
                }
                arrivals.add(next);
            }
            tasks.add(new Task(next.job(), start.size() + i));
        }
        return cost + serve(tasks, Double.MAX_VALUE);
    }

    private double serve(List<Task> tasks, double time) {
        double cost = 0;
        double left = time;
        while (left > 0 && !tasks.isEmpty()) {
            tasks.sort(Comparator.comparingDouble(this::rank).thenComparingInt(task -> task.order));
            List<Task> running = tasks.subList(0, Math.min(workers, tasks.size()));
            double step = left;
            for (Task task : running) {
                step = Math.min(step, task.remaining);
            }
            for (Task task : tasks) {
                cost += step * task.job.holdingCost();
            }
            for (Task task : running) {
                task.remaining -= step;
                task.begun = true;
            }
            running.removeIf(task -> task.remaining <= 0);
            left -= step;
        }
        return cost;
    }

    private double rank(Task task) {
        return switch (discipline) {
            case LCFS -> -task.order;
            case LCFS_NONPREEMPTIVE -> task.begun ? Double.NEGATIVE_INFINITY : -task.order;
            case SPT -> task.job.serviceTime();
            case SPT_NONPREEMPTIVE -> task.begun ? Double.NEGATIVE_INFINITY : task.job.serviceTime();
            case SRPT -> task.remaining;
            case PRIORITY -> task.job.priority();
            default -> task.order;
        };
    }
}
