package io.usher.bench;

import demo.Backend;
import io.usher.Usher;
import io.usher.proxy.ProxyConfigTemplate;
import io.usher.testing.ApiClient;
import io.usher.testing.ChildProcess;
import io.usher.testing.ExternalTools;
import io.usher.testing.TestSystem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.springframework.util.FileSystemUtils;
import tools.jackson.databind.JsonNode;

/**
 * Real nginx with its own least_conn, beside real nginx asking Usher, which is told only the addresses. Each has its own
 * four single-worker backends, and both get the same open-loop Poisson arrivals at load 0.8 at the same moments.
 *
 * <pre>bench/run demo [unequal|routes|equal|all] [SECONDS]</pre>
 */
public final class Demo {
    private static final double LOAD = 0.8;
    private static final double WARM_UP_SECONDS = 15;

    private record Scenario(
            String name, String title, List<Double> speeds, double meanMillis, Function<Random, String> requests) {}

    private static final List<Scenario> SCENARIOS = List.of(
            new Scenario(
                    "unequal",
                    "Speeds 4, 2, 1 and 1, no hints",
                    List.of(4.0, 2.0, 1.0, 1.0),
                    40,
                    random -> request("/", 40 * random.nextExponential())),
            new Scenario(
                    "routes",
                    "Equal backends, routes of 5, 60 and 360 ms",
                    List.of(1.0, 1.0, 1.0, 1.0),
                    20,
                    Demo::route),
            new Scenario(
                    "equal",
                    "Equal backends, no hints",
                    List.of(1.0, 1.0, 1.0, 1.0),
                    20,
                    random -> request("/", 20 * random.nextExponential())));

    private Demo() {}

    private static String request(String path, double millis) {
        return String.format(Locale.ROOT, "%s?ms=%.3f", path, millis);
    }

    /** 85%, 12.75% and 2.25% of the requests, each within about a quarter of its route's mean. */
    private static String route(Random random) {
        double jitter = Math.exp(0.25 * (random.nextGaussian() - 0.125));
        return random.nextDouble() < 0.85
                ? request("/item/" + random.nextInt(1000), 5 * jitter)
                : random.nextDouble() < 0.85 ? request("/search", 60 * jitter) : request("/report", 360 * jitter);
    }

    public static void main(String[] arguments) throws IOException {
        String wanted = arguments.length > 0 ? arguments[0] : "unequal";
        double seconds = arguments.length > 1 ? Double.parseDouble(arguments[1]) : 30;
        List<Scenario> scenarios = SCENARIOS.stream()
                .filter(scenario -> wanted.equals("all") || wanted.equals(scenario.name()))
                .toList();
        if (scenarios.isEmpty() || ExternalTools.find("nginx").isEmpty()) {
            Timing.print("Usage: bench/run demo [unequal|routes|equal|all] [SECONDS]. It needs nginx.");
            System.exit(2);
        }
        Path folder = Files.createTempDirectory("usher-demo");
        Timing.print(
                "Each scenario takes %.0f s, and the first %.0f are not counted.",
                seconds + WARM_UP_SECONDS, WARM_UP_SECONDS);
        try (ChildProcess usher = ChildProcess.java(folder, Usher.class)) {
            for (Scenario scenario : scenarios) {
                run(scenario, seconds, usher, folder);
            }
        } finally {
            FileSystemUtils.deleteRecursively(folder);
        }
    }

    private static void run(Scenario scenario, double seconds, ChildProcess usher, Path folder) throws IOException {
        List<Backend> backends = new ArrayList<>();
        for (int i = 0; i < 8; i++) {
            backends.add(new Backend("127.0.0.1", 0, scenario.speeds().get(i % 4)));
        }
        String yaml = "learn: true\nservers: "
                + IntStream.range(0, 4)
                        .mapToObj(i -> "{id: s" + i + ", address: '127.0.0.1:"
                                + backends.get(i).port() + "'}")
                        .toList();
        usher.client().put(scenario.name(), yaml);
        String pool = backends.stream()
                .skip(4)
                .map(backend -> "server 127.0.0.1:" + backend.port() + ";")
                .collect(Collectors.joining());
        try (ChildProcess asking = ChildProcess.proxy(
                        folder,
                        ProxyConfigTemplate.Target.NGINX,
                        scenario.name(),
                        TestSystem.definition("%s", yaml),
                        usher.port(),
                        null);
                ChildProcess plain = ChildProcess.nginx(
                        folder.resolve("plain"),
                        "upstream pool { least_conn; " + pool + " keepalive 64; }"
                                + " server { listen PORT; location / { proxy_http_version 1.1; proxy_set_header Connection ''; proxy_pass http://pool; } }")) {
            List<double[]> latencies = load(scenario, seconds, List.of(plain.client(), asking.client()));
            JsonNode state = usher.client()
                    .get("/v1/systems/" + scenario.name() + "/state")
                    .json();
            Timing.print(
                    "%n%s (%d requests)%n  %-12s %9s %9s %9s",
                    scenario.title(), latencies.get(0).length, "", "mean ms", "p95", "p99");
            for (int arm = 0; arm < 2; arm++) {
                double[] sorted = latencies.get(arm);
                Timing.print(
                        "  %-12s %9.1f %9.1f %9.1f",
                        arm == 0 ? "least_conn" : "with Usher",
                        mean(sorted),
                        sorted[(int) (0.95 * sorted.length)],
                        sorted[(int) (0.99 * sorted.length)]);
            }
            Timing.print(
                    "  Usher's mean is %.2f of least_conn's. Its policy: %s. Speeds learned: %s",
                    mean(latencies.get(1)) / mean(latencies.get(0)),
                    state.path("policy").asString(),
                    state.findValuesAsString("speed"));
        } finally {
            backends.forEach(Backend::close);
        }
    }

    private static double mean(double[] values) {
        return Arrays.stream(values).average().orElseThrow();
    }

    /** By proxy, in rising order. A latency counts from when its request was due. */
    private static List<double[]> load(Scenario scenario, double seconds, List<ApiClient> proxies) {
        Random random = new Random(Long.getLong("seed", 1));
        double rate =
                LOAD * scenario.speeds().stream().mapToDouble(speed -> speed).sum() * 1000 / scenario.meanMillis();
        List<List<CompletableFuture<Double>>> replies = List.of(new ArrayList<>(), new ArrayList<>());
        long start = System.nanoTime();
        for (double time = 0; time < WARM_UP_SECONDS + seconds; time += random.nextExponential() / rate) {
            long due = start + (long) (1e9 * time);
            Timing.sleepUntil(due);
            String path = scenario.requests().apply(random);
            int first = random.nextInt(2);
            for (int arm : new int[] {first, 1 - first}) {
                CompletableFuture<Double> latency = proxies.get(arm)
                        .start("GET", path, "")
                        .thenApply(reply -> reply.status() == 200 ? (System.nanoTime() - due) / 1e6 : Double.NaN);
                if (time >= WARM_UP_SECONDS) {
                    replies.get(arm).add(latency);
                }
            }
        }
        return replies.stream()
                .map(arm -> arm.stream()
                        .mapToDouble(CompletableFuture::join)
                        .sorted()
                        .toArray())
                .toList();
    }
}
