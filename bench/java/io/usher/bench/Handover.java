package io.usher.bench;

import io.usher.Usher;
import io.usher.proxy.ProxyConfigTemplate;
import io.usher.replay.BackendShape;
import io.usher.replay.FiveRoutes;
import io.usher.replay.ProxyRequest;
import io.usher.testing.ChildProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.springframework.util.FileSystemUtils;

/**
 * How long a worker idles between the end of its job and the arrival of the next held one, through real nginx at 500
 * requests a second. HAProxy's own queue is the yardstick, in a run of its own just after.
 * <pre>bench/run handover [SECONDS]</pre>
 */
public final class Handover {
    private static final double RATE = 500;
    private static final int SERVERS = 8;
    private static final double LOAD = 0.85;

    /** A request that was due this long before a worker's last job ended must have been waiting for it. */
    private static final long SURELY_HELD_NANOS = 3_000_000;

    private Handover() {}

    public static void main(String[] arguments) throws IOException {
        double seconds = arguments.length > 0 ? Double.parseDouble(arguments[0]) : 40;
        DemoFarm farm = new DemoFarm(
                "handover",
                "",
                Collections.nCopies(SERVERS, BackendShape.workers(1, 1)),
                null,
                true,
                DemoFarm.poisson(RATE, (random, time) -> FiveRoutes.request(random, time, LOAD * SERVERS / RATE)));
        List<ProxyRequest> requests = farm.traffic().apply(new Random(1), seconds);
        Path folder = Files.createTempDirectory("usher-handover");
        try (ChildProcess usher = ChildProcess.java(folder, Usher.class);
                DemoArm held = new DemoArm("nginx with Usher", farm, folder)
                        .usher(ProxyConfigTemplate.Target.NGINX, usher, farm.name());
                DemoArm tuned = new DemoArm("HAProxy, tuned", farm, folder).tunedHaproxy(requests)) {
            measure(held, requests);
            measure(tuned, requests);
        } finally {
            FileSystemUtils.deleteRecursively(folder);
        }
    }

    private static void measure(DemoArm arm, List<ProxyRequest> requests) {
        Queue<Double> gaps = new ConcurrentLinkedQueue<>();
        arm.backends.onArrival = (request, lastEnd) -> {
            if (lastEnd - Long.parseLong(request.substring(request.indexOf("due=") + 4)) > SURELY_HELD_NANOS) {
                gaps.add((System.nanoTime() - lastEnd) / 1e6);
            }
        };
        OpenLoopLoad.run(requests, 0, List.of(arm));
        List<Double> sorted = gaps.stream().skip(gaps.size() / 2).sorted().toList();
        Timing.print(
                "%-18s idle for a median of %.2f ms, and %.2f at the 90th percentile (%d handovers in the second half)",
                arm.name, sorted.get(sorted.size() / 2), sorted.get(sorted.size() * 9 / 10), sorted.size());
    }
}
