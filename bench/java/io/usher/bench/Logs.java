package io.usher.bench;

import io.usher.Usher;
import io.usher.document.JacksonMappers;
import io.usher.evaluation.Scenario;
import io.usher.replay.BackendShape;
import io.usher.testing.SimulatedLog;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import tools.jackson.databind.JsonNode;

/** The time that compare takes on a long log, and how near its sample comes to a replay of the whole. */
public final class Logs {
    private static final int LINES = 2_000_000;

    private Logs() {}

    /** @param arguments each server's workers (default 1) */
    public static void main(String[] arguments) throws IOException, InterruptedException {
        int workers = arguments.length > 0 ? Integer.parseInt(arguments[0]) : 1;
        Path log = Files.createTempFile("usher-bench", ".log");
        try {
            Files.writeString(
                    log,
                    SimulatedLog.of(
                            Collections.nCopies(4, BackendShape.workers(workers, 1)), 3.2 * workers, LINES, true, 1));
            double baseline = Timing.sortBaseline();
            compare(log, Scenario.DEFAULT_JOBS, baseline);
            compare(log, LINES, baseline);
        } finally {
            Files.delete(log);
        }
    }

    /** It runs in a JVM of its own, as a user's command does. */
    private static void compare(Path log, int jobs, double baseline) throws IOException, InterruptedException {
        long start = System.nanoTime();
        Process process = new ProcessBuilder(
                        "java",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Usher.class.getName(),
                        "compare",
                        log.toString(),
                        "--jobs=" + jobs,
                        "--json")
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        JsonNode report = JacksonMappers.JSON.readTree(process.getInputStream());
        process.waitFor();
        double seconds = (System.nanoTime() - start) / 1e9;
        Timing.print("%,d of %,d lines replayed: %.0f s (%.0f baselines)", jobs, LINES, seconds, seconds / baseline);
        report.path("results")
                .valueStream()
                .filter(row -> row.path("policy").asString().matches("sidecar.*|lwl"))
                .forEach(row -> Timing.print(
                        "  %-14s %.3f of least-connections, give or take %.3f",
                        row.path("policy").asString(),
                        1 + row.at("/change/meanCost").asDouble(),
                        row.at("/change/margin").asDouble()));
    }
}
