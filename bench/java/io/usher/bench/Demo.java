package io.usher.bench;

import io.usher.Usher;
import io.usher.proxy.ProxyConfigTemplate;
import io.usher.replay.FieldCase;
import io.usher.replay.ProxyRequest;
import io.usher.testing.ChildProcess;
import io.usher.testing.ExternalTools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.springframework.util.FileSystemUtils;
import tools.jackson.databind.JsonNode;

/**
 * Real nginx with its own least_conn, beside real nginx asking an Usher that is told only the addresses. Where Usher
 * holds, a tuned HAProxy runs too. Each proxy has servers of its own, and all get the same requests.
 * <pre>bench/run demo [FARM,...|all|field] [SECONDS]
 * bench/run demo FILE.csv [SECONDS [WORKERS [LOAD]]]</pre>
 */
public final class Demo {
    /** The first fifth of a run is not counted. */
    static final double WARM_UP = 0.2;

    /** With this many threads that want each core, many picks miss their 10 ms. */
    private static final int BUSY_THREADS_PER_CORE = 24;

    /** The tuned HAProxy has a rule for each route. With more, it takes the cores from the other proxies. */
    private static final int MOST_ROUTES = 100;

    private static final int RELAY_PORT = ExternalTools.freePort();

    private Demo() {}

    public static void main(String[] arguments) throws IOException {
        String wanted = arguments.length > 0 ? arguments[0] : "single";
        double seconds = arguments.length > 1 ? Double.parseDouble(arguments[1]) : 150;
        List<DemoFarm> farms = wanted.endsWith(".csv")
                ? List.of(DemoFarm.ofTrace(
                        Path.of(wanted),
                        arguments.length > 2 ? Integer.parseInt(arguments[2]) : 1,
                        arguments.length > 3 ? Double.parseDouble(arguments[3]) : 0.7))
                : Stream.concat(DemoFarm.ALL.stream(), DemoFarm.FIELD.stream())
                        .filter(farm -> wanted.equals("all")
                                || (wanted.equals("field") && farm.field() != null)
                                || List.of(wanted.split(",")).contains(farm.name()))
                        .toList();
        if (farms.isEmpty() || ExternalTools.find("nginx").isEmpty()) {
            Timing.print(
                    "Usage: bench/run demo [FARM,...|all|field|FILE.csv] [SECONDS]. It needs nginx. The farms are %s.",
                    Stream.concat(DemoFarm.ALL.stream(), DemoFarm.FIELD.stream())
                            .map(DemoFarm::name)
                            .toList());
            System.exit(2);
        }
        Path folder = Files.createTempDirectory("usher-demo");
        Timing.print("Each farm takes %.0f s, and the first fifth is not counted.", seconds);
        try (ChildProcess usher = ChildProcess.java(folder, Usher.class, "--usher.relays.relay.listen=" + RELAY_PORT)) {
            for (DemoFarm farm : farms) {
                if (farm.program() != null
                        && ExternalTools.find(farm.program().tool).isEmpty()) {
                    Timing.print("%n%s is left out, since %s is not installed.", farm.name(), farm.program().tool);
                } else {
                    run(farm, seconds, usher, folder);
                }
            }
        } finally {
            FileSystemUtils.deleteRecursively(folder);
        }
    }

    private static void run(DemoFarm farm, double seconds, ChildProcess usher, Path folder) throws IOException {
        List<ProxyRequest> requests = farm.traffic().apply(new Random(Long.getLong("seed", 1)), seconds);
        List<DemoArm> arms = new ArrayList<>();
        try {
            arms.add(new DemoArm("nginx least_conn", farm, folder).leastConn());
            arms.add(new DemoArm("nginx with Usher", farm, folder)
                    .usher(ProxyConfigTemplate.Target.NGINX, usher, farm.name()));
            if (farm.name().equals("single")) {
                arms.add(new DemoArm("nginx with the relay", farm, folder).relay(usher, "relay", RELAY_PORT));
            }
            if (farm.field() != null && farm.program() != null) {
                // Real servers differ from run to run in which process takes a request, and in when they grow.
                arms.add(new DemoArm("least_conn again", farm, folder).leastConn());
            }
            if (farm.holds()
                    && farm.field() == null
                    && requests.stream()
                                    .map(request -> request.job().jobClass())
                                    .distinct()
                                    .count()
                            <= MOST_ROUTES
                    && ExternalTools.find("haproxy").isPresent()) {
                arms.add(new DemoArm("HAProxy, tuned", farm, folder).tunedHaproxy(requests));
                if (farm.name().equals("single")) {
                    arms.add(new DemoArm("HAProxy with Usher", farm, folder)
                            .usher(ProxyConfigTemplate.Target.HAPROXY, usher, "haproxy"));
                }
            }
            arms.forEach(arm -> arm.autoscale(seconds));
            if (farm.field() == FieldCase.STARVED) {
                keepCoresBusy(seconds);
            }
            compare(farm, requests, seconds, arms);
            printLearned(farm, usher, requests.size());
        } finally {
            arms.forEach(DemoArm::close);
        }
    }

    static void printLearned(DemoFarm farm, ChildProcess usher, int requests) {
        JsonNode state =
                usher.client().get("/v1/systems/" + farm.name() + "/state").json();
        Timing.print(
                "  Usher learned the speeds %s and the workers %s, with the limits %s. %.1f%% went past it.%n  %s %s",
                state.findValuesAsString("speed"),
                state.findValuesAsString("workers"),
                state.findValuesAsString("limit"),
                100 * state.at("/bypassed/total").asDouble() / requests,
                farm.holds()
                        ? state.at("/hold/reason").asString()
                        : state.path("policy").asString() + " decides.",
                state.path("doubt").asString(""));
    }

    private static void keepCoresBusy(double seconds) {
        long end = System.nanoTime() + (long) (1e9 * seconds);
        for (int i = 0; i < BUSY_THREADS_PER_CORE * Runtime.getRuntime().availableProcessors(); i++) {
            new Thread(() -> {
                        while (System.nanoTime() < end) {
                            Thread.onSpinWait();
                        }
                    })
                    .start();
        }
    }

    private static double mean(double[] values) {
        return Arrays.stream(values).average().orElseThrow();
    }

    private static double p99(double[] sorted) {
        return sorted[(int) (0.99 * sorted.length)];
    }

    /** Runs the arms side by side, and prints each over the first. */
    static void compare(DemoFarm farm, List<ProxyRequest> requests, double seconds, List<DemoArm> arms) {
        print(farm, arms, OpenLoopLoad.run(requests, WARM_UP * seconds, arms));
    }

    /** @param all the latencies of each arm */
    static void print(DemoFarm farm, List<DemoArm> arms, List<double[]> all) {
        List<double[]> latencies = all.stream()
                .map(own -> Arrays.stream(own).filter(Double::isFinite).toArray())
                .toList();
        Timing.print(
                "%n%s (%d requests)%n  %-20s %9s %9s %9s   over least_conn's",
                farm.title(), all.get(0).length, "", "mean ms", "p99", "failed");
        for (int arm = 0; arm < arms.size(); arm++) {
            double[] own = latencies.get(arm);
            Timing.print(
                    "  %-20s %9.1f %9.1f %9d   %.2f / %.2f",
                    arms.get(arm).name,
                    mean(own),
                    p99(own),
                    all.get(arm).length - own.length,
                    mean(own) / mean(latencies.get(0)),
                    p99(own) / p99(latencies.get(0)));
        }
    }
}
