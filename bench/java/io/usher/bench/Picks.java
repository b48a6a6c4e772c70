package io.usher.bench;

import io.usher.Usher;
import io.usher.testing.ApiClient;
import io.usher.testing.ChildProcess;
import io.usher.testing.TestSystem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.springframework.util.FileSystemUtils;

/**
 * The time of a tracked pick over HTTP on large farms, as a multiple of that on four idle servers. One client sends one
 * request at a time, and the farms take turns.
 */
public final class Picks {
    private static final int ROUNDS = 6;
    private static final int PICKS = 800;

    /** Completions are sent only to keep this many jobs in flight. */
    private record Farm(String title, String name, int inFlight, String yaml, Deque<String> jobs) {
        Farm(String title, String name, int inFlight, String yaml) {
            this(title, name, inFlight, yaml, new ArrayDeque<>());
        }
    }

    private Picks() {}

    public static void main(String[] arguments) throws IOException {
        String traffic = "arrivals: {type: poisson, rate: %s}\njobSize: {type: exponential, mean: 10}\n";
        String twoSpeeds = IntStream.range(0, 200)
                .mapToObj(i -> "{id: s" + i + ", speed: " + (1 + i % 2) + "}")
                .toList()
                .toString();
        List<Farm> farms = List.of(
                new Farm(
                        "4 idle servers, lwl",
                        "small",
                        0,
                        traffic.formatted(0.2) + "policy: {type: lwl}\nservers: " + TestSystem.servers(4, "")),
                new Farm(
                        "200 of two speeds, fpi on round-robin",
                        "plain",
                        250,
                        traffic.formatted(16) + "policy: {type: fpi, basis: {type: round-robin}}\nservers: "
                                + twoSpeeds),
                new Farm(
                        "The same, with turns by speed",
                        "weighted",
                        250,
                        traffic.formatted(24) + "policy: {type: fpi, basis: {type: round-robin, weights: "
                                + IntStream.range(0, 200)
                                        .mapToObj(i -> 1 + i % 2)
                                        .toList() + "}}\nservers: " + twoSpeeds),
                new Farm(
                        "64 of 64 workers, lwl, 4,000 jobs",
                        "wide",
                        4000,
                        traffic.formatted(320) + "policy: {type: lwl}\nservers: "
                                + TestSystem.servers(64, "workers: 64")));
        Path folder = Files.createTempDirectory("usher-picks");
        try (ChildProcess usher = ChildProcess.java(folder, Usher.class, "--usher.put-wait=100s")) {
            farms.forEach(farm -> usher.client().put(farm.name, farm.yaml));
            Random random = new Random(1);
            double[] medians = new double[farms.size()];
            for (int round = 0; round < ROUNDS; round++) {
                for (int i = 0; i < farms.size(); i++) {
                    medians[i] = median(usher.client(), farms.get(i), random);
                }
            }
            for (int i = 0; i < farms.size(); i++) {
                Timing.print(
                        "%-40s %6.0f microseconds, %4.1f times the first, by %s",
                        farms.get(i).title,
                        medians[i],
                        medians[i] / medians[0],
                        usher.client()
                                .get("/v1/systems/" + farms.get(i).name + "/state")
                                .json()
                                .path("policy")
                                .asString());
            }
        } finally {
            FileSystemUtils.deleteRecursively(folder);
        }
    }

    private static double median(ApiClient usher, Farm farm, Random random) {
        double[] times = new double[PICKS + farm.inFlight - farm.jobs.size()];
        for (int i = 0; i < times.length; i++) {
            String size = String.valueOf(10 * random.nextExponential());
            long start = System.nanoTime();
            farm.jobs.add(usher.get("/v1/systems/" + farm.name + "/pick", "X-Job-Size", size)
                    .header("X-Usher-Id"));
            times[i] = (System.nanoTime() - start) / 1e3;
            if (farm.jobs.size() > farm.inFlight) {
                usher.post(farm.name + "/completions", "{\"id\": \"" + farm.jobs.remove() + "\"}");
            }
        }
        Arrays.sort(times);
        return times[times.length / 2];
    }
}
