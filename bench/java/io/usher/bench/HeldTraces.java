package io.usher.bench;

import io.usher.live.estimate.ServiceTimeEstimator;
import io.usher.live.estimate.SpeedEstimator;
import io.usher.live.ledger.SizeEstimate;
import io.usher.live.supervisor.DelayReplay;
import io.usher.live.supervisor.TunedOrder;
import io.usher.model.server.Server;
import io.usher.model.traffic.JobClassName;
import io.usher.simulation.engine.ResponseObserver;
import io.usher.simulation.workload.RecordedJob;
import io.usher.trace.Trace;
import io.usher.trace.TraceOptions;
import io.usher.trace.TraceReader;
import io.usher.value.table.Progress;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Tunes the order of release on the first half of a file, and replays the second on four single workers at load 0.8.
 * <pre>bench/run heldtraces FILE [SIZE_EXPRESSION|class]</pre>
 * Sizes are known exactly, unless the last argument is class. The file is then time,size,class, and a job's estimate is
 * learned from those before it.
 */
public final class HeldTraces {
    private static final List<Server> SERVERS =
            Stream.of("a", "b", "c", "d").map(Server::of).toList();
    private static final double LOAD = 0.8;

    private HeldTraces() {}

    public static void main(String[] arguments) throws IOException {
        if (arguments.length == 0) {
            Timing.print("Usage: bench/run heldtraces FILE [SIZE_EXPRESSION|class]");
            return;
        }
        Path file = Path.of(arguments[0]);
        String size = arguments.length > 1 ? arguments[1] : null;
        List<RecordedJob> jobs = "class".equals(size) ? byClass(file) : exact(file, size);
        List<RecordedJob> past = atLoad(jobs.subList(0, jobs.size() / 2));
        TunedOrder tuned = TunedOrder.search(
                new DelayReplay(past, SERVERS), Double.POSITIVE_INFINITY, 0, ResponseObserver.NONE, new Progress());
        DelayReplay future = new DelayReplay(atLoad(jobs.subList(jobs.size() / 2, jobs.size())), SERVERS);
        TunedOrder later = TunedOrder.of(
                tuned.order(),
                future.held(tuned.order(), Double.POSITIVE_INFINITY, 0, new Progress()),
                future.leastConnections(ResponseObserver.NONE));
        Timing.print(
                "Factor %.0f. Mean / p99 over least-connections': %.3f / %.2f on the first half, %.3f / %.2f on the second.",
                tuned.order().factor(), tuned.cost(), tuned.p99(), later.cost(), later.p99());
    }

    private static List<RecordedJob> exact(Path file, String size) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            Trace trace = TraceReader.read(in, new TraceOptions(null, size, null, null, null))
                    .trace();
            return IntStream.range(0, trace.jobs())
                    .mapToObj(job -> new RecordedJob(trace.time(job), trace.size(job), trace.size(job), 1, 0))
                    .toList();
        }
    }

    private static List<RecordedJob> byClass(Path file) throws IOException {
        ServiceTimeEstimator sizes = new ServiceTimeEstimator(1);
        SpeedEstimator server = new SpeedEstimator(1);
        List<RecordedJob> jobs = new ArrayList<>();
        for (String[] row : Files.readAllLines(file).stream()
                .skip(1)
                .map(line -> line.split(",", 3))
                .toList()) {
            SizeEstimate estimate = sizes.estimate(JobClassName.of(row[2]), Double.NaN);
            double size = Double.parseDouble(row[1]);
            if (estimate.known()) {
                jobs.add(new RecordedJob(Double.parseDouble(row[0]), estimate.work(), size, 1, 0));
            }
            sizes.learn(estimate, size, server, 1);
            sizes.publish(List.of(server));
        }
        return jobs;
    }

    private static List<RecordedJob> atLoad(List<RecordedJob> jobs) {
        double first = jobs.get(0).time();
        double stretch = jobs.stream().mapToDouble(RecordedJob::size).sum()
                / SERVERS.size()
                / LOAD
                / (jobs.get(jobs.size() - 1).time() - first);
        return jobs.stream()
                .map(job -> new RecordedJob((job.time() - first) * stretch, job.estimate(), job.size(), 1, 0))
                .toList();
    }
}
