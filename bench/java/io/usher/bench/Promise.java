package io.usher.bench;

import io.usher.Usher;
import io.usher.proxy.ProxyConfigTemplate;
import io.usher.replay.BackendShape;
import io.usher.replay.ProxyRequest;
import io.usher.testing.ChildProcess;
import io.usher.testing.CommandRun;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.springframework.util.FileSystemUtils;

/**
 * What compare promises for a trace, beside what real nginx then delivers on the same jobs. The trace is squeezed into
 * the run, at load 0.7 on four single workers. With gunicorn in place of a file, nginx writes a log in front of real
 * servers, and compare works out the farm from that.
 *
 * <pre>bench/run promise FILE.csv|gunicorn [SECONDS]</pre>
 */
public final class Promise {
    private Promise() {}

    public static void main(String[] arguments) throws IOException {
        double seconds = arguments.length > 1 ? Double.parseDouble(arguments[1]) : 150;
        Path folder = Files.createTempDirectory("usher-promise");
        try {
            if (arguments[0].equals("gunicorn")) {
                farmFromLog(seconds, folder);
            } else {
                sidecars(DemoFarm.ofTrace(Path.of(arguments[0]), 1, 0.7), seconds, folder);
            }
        } finally {
            FileSystemUtils.deleteRecursively(folder);
        }
    }

    private static void sidecars(DemoFarm farm, double seconds, Path folder) throws IOException {
        List<ProxyRequest> requests = farm.traffic().apply(new Random(1), seconds);
        String trace = requests.stream()
                .map(request -> String.format(
                        Locale.ROOT,
                        "%.6f,%.7f,\"%s\"%n",
                        request.time(),
                        request.work(),
                        request.job().jobClass()))
                .collect(Collectors.joining("", "time,size,class\n", ""));
        CommandRun promised = CommandRun.withInput(
                trace, "compare", "-", "--servers", 4, "--policy", "sidecar", "--policy", "sidecar(hold)", "--json");
        DemoFarm atOnce = new DemoFarm(farm.name(), farm.title(), farm.shapes(), null, false, farm.traffic());
        try (ChildProcess usher = ChildProcess.java(folder, Usher.class);
                DemoArm plain = new DemoArm("least_conn", farm, folder).leastConn();
                DemoArm placing = new DemoArm("sidecar", atOnce, folder)
                        .usher(ProxyConfigTemplate.Target.NGINX, usher, "placing");
                DemoArm holding = new DemoArm("sidecar(hold)", farm, folder)
                        .usher(ProxyConfigTemplate.Target.NGINX, usher, "holding")) {
            List<DemoArm> arms = List.of(plain, placing, holding);
            double[] means = OpenLoopLoad.run(requests, 0, arms).stream()
                    .mapToDouble(latencies -> Arrays.stream(latencies).average().orElseThrow())
                    .toArray();
            for (int arm = 1; arm < arms.size(); arm++) {
                Timing.print(
                        "%-14s promised %.2f, delivered %.2f",
                        arms.get(arm).name,
                        1
                                + promised.result(arms.get(arm).name)
                                        .at("/change/meanResponse")
                                        .asDouble(),
                        means[arm] / means[0]);
            }
        }
    }

    private static void farmFromLog(double seconds, Path folder) throws IOException {
        DemoFarm farm = new DemoFarm(
                "log",
                "",
                IntStream.of(1, 2, 4)
                        .mapToObj(workers -> BackendShape.workers(workers, 1))
                        .toList(),
                DemoProgram.GUNICORN,
                false,
                DemoFarm.fiveRoutes(0.7 * 7));
        Path log = folder.resolve("access.log");
        try (DemoArm arm = new DemoArm("least_conn", farm, folder)
                .leastConn(
                        "log_format timed '$remote_addr - - [$time_local] \"$request\" $status $body_bytes_sent $request_time $upstream_addr $msec';",
                        "access_log " + log + " timed;")) {
            OpenLoopLoad.run(farm.traffic().apply(new Random(1), seconds), 0, List.of(arm));
        }
        Timing.print(
                "The servers have 1, 2 and 4 workers.%n%n%s",
                CommandRun.run("compare", log, "--policy", "sidecar(hold)").out());
    }
}
