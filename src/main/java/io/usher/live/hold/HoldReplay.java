package io.usher.live.hold;

import io.usher.live.job.ReleaseOrder;
import io.usher.live.supervisor.LeastConnections;
import io.usher.model.server.Server;
import io.usher.simulation.workload.RecordedJob;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.stream.IntStream;

/**
 * Replays recorded jobs on first-come-first-served workers, either held in some order or placed at once by
 * least-connections. It counts delay alone, and is quick enough to try dozens of orders.
 */
public final class HoldReplay {
    private static final Comparator<Waiting> IN_TURN = Comparator.comparingDouble(Waiting::priority)
            .thenComparingDouble(Waiting::key)
            .thenComparingInt(Waiting::job);

    private final List<RecordedJob> jobs;
    private final List<Server> servers;
    private final double handover;

    /** The mean of holding cost × response time, and the 99th percentile of the response time. */
    public record Figures(double cost, double p99) {}

    /** When a worker of this speed is next free. */
    private record Worker(double freeAt, double speed, boolean onLongJob) {}

    private record Waiting(int job, double priority, double key) {}

    /** @param handover the seconds for which a worker idles while a held job is on its way */
    public HoldReplay(List<RecordedJob> jobs, List<Server> servers, double handover) {
        this.jobs = jobs;
        this.servers = servers;
        this.handover = handover;
    }

    /** An order with this factor and power, scaled to these jobs. */
    public ReleaseOrder order(double factor, double power) {
        double speed = servers.stream().mapToDouble(Server::capacity).sum()
                / servers.stream().mapToInt(Server::workers).sum();
        return new ReleaseOrder(
                factor,
                power,
                jobs.stream()
                        .filter(job -> job.holdingCost() > 0)
                        .mapToDouble(job -> job.estimate() / job.holdingCost())
                        .average()
                        .orElse(1),
                meanEstimate() / speed,
                Double.POSITIVE_INFINITY);
    }

    /** The mean of the expected sizes. */
    public double meanEstimate() {
        return jobs.stream().mapToDouble(RecordedJob::estimate).average().orElseThrow();
    }

    /**
     * Each job in its turn takes the fastest worker that is free. No job is overtaken by one that came over the longest
     * wait after it.
     */
    public Figures held(ReleaseOrder order, double longestWait) {
        PriorityQueue<Worker> busy = new PriorityQueue<>(Comparator.comparingDouble(Worker::freeAt));
        PriorityQueue<Worker> idle = new PriorityQueue<>(Comparator.comparingDouble(worker -> -worker.speed));
        servers.forEach(
                server -> idle.addAll(Collections.nCopies(server.workers(), new Worker(0, server.speed(), false))));
        int workers = idle.size();
        PriorityQueue<Waiting> shortJobs = new PriorityQueue<>(IN_TURN);
        PriorityQueue<Waiting> longJobs = new PriorityQueue<>(IN_TURN);
        double[] responses = new double[jobs.size()];
        int longInFlight = 0;
        for (int next = 0; next < jobs.size() || !busy.isEmpty(); ) {
            double now;
            if (next < jobs.size() && (busy.isEmpty() || jobs.get(next).time() < busy.element().freeAt)) {
                RecordedJob job = jobs.get(next);
                now = job.time();
                (order.isLong(job.estimate()) ? longJobs : shortJobs)
                        .add(new Waiting(
                                next++,
                                job.priority(),
                                Math.min(now + longestWait, order.key(now, job.estimate(), job.holdingCost()))));
            } else {
                now = busy.element().freeAt;
                longInFlight -= busy.element().onLongJob ? 1 : 0;
                idle.add(busy.remove());
            }
            while (!idle.isEmpty()) {
                boolean takesLong = !longJobs.isEmpty()
                        && !ReleaseOrder.defersLongJobs(longJobs.size(), longInFlight, workers)
                        && (shortJobs.isEmpty() || IN_TURN.compare(longJobs.element(), shortJobs.element()) < 0);
                if (!takesLong && shortJobs.isEmpty()) {
                    break;
                }
                int number = (takesLong ? longJobs : shortJobs).remove().job;
                RecordedJob job = jobs.get(number);
                double speed = idle.remove().speed;
                double end = now + (now > job.time() ? handover : 0) + job.size() / speed;
                busy.add(new Worker(end, speed, takesLong));
                longInFlight += takesLong ? 1 : 0;
                responses[number] = end - job.time();
            }
        }
        return figures(responses);
    }

    /** Each job goes at once to the server with the fewest jobs for its capacity. */
    public Figures leastConnections() {
        return figures(responsesUnderLeastConnections());
    }

    /** The same, job by job. */
    public double[] responsesUnderLeastConnections() {
        List<PriorityQueue<Double>> ends =
                servers.stream().map(server -> new PriorityQueue<Double>()).toList();
        List<PriorityQueue<Double>> freeAt = servers.stream()
                .map(server -> new PriorityQueue<>(Collections.nCopies(server.workers(), Double.NEGATIVE_INFINITY)))
                .toList();
        double[] responses = new double[jobs.size()];
        int chosen = -1;
        for (int number = 0; number < jobs.size(); number++) {
            RecordedJob job = jobs.get(number);
            double least = Double.POSITIVE_INFINITY;
            for (int step = 1, previous = chosen; step <= servers.size(); step++) {
                int i = (previous + step) % servers.size();
                while (!ends.get(i).isEmpty() && ends.get(i).element() <= job.time()) {
                    ends.get(i).remove();
                }
                double score = LeastConnections.score(
                        ends.get(i).size(),
                        servers.get(i).speed(),
                        servers.get(i).workers());
                if (score < least) {
                    least = score;
                    chosen = i;
                }
            }
            double end = Math.max(job.time(), freeAt.get(chosen).remove())
                    + job.size() / servers.get(chosen).speed();
            freeAt.get(chosen).add(end);
            ends.get(chosen).add(end);
            responses[number] = end - job.time();
        }
        return responses;
    }

    private Figures figures(double[] responses) {
        double cost = IntStream.range(0, responses.length)
                .mapToDouble(job -> jobs.get(job).holdingCost() * responses[job])
                .average()
                .orElseThrow();
        Arrays.sort(responses);
        return new Figures(cost, responses[(int) (0.99 * responses.length)]);
    }
}
