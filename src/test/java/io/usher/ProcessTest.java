package io.usher;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.usher.live.LiveState;
import io.usher.live.Tracker;
import io.usher.live.job.Caller;
import io.usher.live.job.TrackedJob;
import io.usher.model.validation.Limits;
import io.usher.testing.ApiClient;
import io.usher.testing.ChildProcess;
import io.usher.testing.RunningService;
import io.usher.testing.RunsConcurrently;
import io.usher.testing.TestSystem;
import io.usher.testing.TestTracker;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

/** The service in a process of its own, with a heap of 128 MB, away from the checkout. */
class ProcessTest {
    private static final String DECISION =
            "{\"job\": {\"size\": 1}, \"servers\": [{\"id\": \"primary\", \"backlog\": 1}, {\"id\": \"secondary\", \"backlog\": 0}]}";

    @TempDir
    Path folder;

    private static String system(int samples, double size, String policy) {
        return "{\"arrivals\": {\"type\": \"poisson\", \"rate\": 0.1}, \"servers\": [{\"id\": \"a\"}, {\"id\": \"b\"}], \"policy\": {\"type\": \""
                + policy + "\"}, \"jobSize\": {\"type\": \"empirical\", \"samples\": "
                + Collections.nCopies(samples, size) + "}}";
    }

    @RunsConcurrently
    @Test
    void itRefusesWhatIsPastItsLimitsAndSurvivesAKillDuringAPut() throws IOException {
        try (ChildProcess usher = ChildProcess.java(folder, Usher.class, "--usher.warm-up=0")) {
            ApiClient client = usher.client();
            refusesWhatIsPastItsLimits(client);
            assertThat(client.decide("example-fees", DECISION).status()).isEqualTo(200);
            assertThat(usher.output()).doesNotContain("OutOfMemoryError");

            AtomicInteger acknowledged = new AtomicInteger();
            CompletableFuture<Void> writer = CompletableFuture.runAsync(() -> {
                while (client.put("farm", system(8000, 1 + acknowledged.get() / 1024.0, "lwl"))
                                .status()
                        < 300) {
                    acknowledged.incrementAndGet();
                }
            });
            RunningService.await(acknowledged::get, count -> count > 10);
            usher.signal("KILL");
            assertThatThrownBy(writer::join).hasCauseInstanceOf(IOException.class);
            try (RunningService restarted = new RunningService(folder.resolve("usher-data"))) {
                JsonNode farm = restarted.get("/v1/systems/farm").json();
                assertThat(farm.path("revision").asInt()).isBetween(acknowledged.get(), acknowledged.get() + 1);
                assertThat(farm.at("/definition/jobSize/samples"))
                        .hasSize(8000)
                        .allMatch(size ->
                                size.asDouble() == 1 + (farm.path("revision").asInt() - 1) / 1024.0);
            }
        }
    }

    /** The service, with as many jobs in flight as it takes, and then a leak that swallows its errors. */
    static final class FillsItsHeap {
        private static final List<byte[]> LEAK = new LinkedList<>();

        public static void main(String[] arguments) throws IOException {
            Usher.main(arguments);
            TestSystem farm = TestSystem.of("{learn: true, servers: %s}", TestSystem.servers(Limits.SERVERS, ""));
            Tracker tracker = TestTracker.of(farm, () -> 0);
            for (int job = 0; job < Limits.JOBS_IN_FLIGHT; job++) {
                tracker.place(TrackedJob.of("%032x".formatted(job), 512.0, "GET /orders/" + job), Caller.PROXY);
            }
            System.out.println("Jobs in flight: "
                    + tracker.state().servers().stream()
                            .mapToInt(LiveState.Queue::count)
                            .sum());
            while (!Files.exists(Path.of("leak"))) {
                LockSupport.parkNanos(50_000_000);
            }
            while (true) {
                try {
                    LEAK.add(new byte[100_000]);
                } catch (OutOfMemoryError full) {
                    LockSupport.parkNanos(50_000_000);
                }
            }
        }
    }

    @RunsConcurrently
    @Test
    void theMostJobsFitItsHeapAndItExitsWhenThatIsFull() throws IOException {
        try (ChildProcess usher = ChildProcess.java(
                folder, List.of("-XX:TieredStopAtLevel=4"), FillsItsHeap.class, "--usher.warm-up=0")) {
            RunningService.await(
                    usher::output, text -> text.contains("Jobs in flight") || text.contains("OutOfMemory"));
            assertThat(usher.output()).contains("Jobs in flight: " + Limits.JOBS_IN_FLIGHT);
            assertThat(usher.client().decide("example-fees", DECISION).status()).isEqualTo(200);
            Files.createFile(folder.resolve("leak"));
            assertThat(usher.exitCode()).isEqualTo(3);
            assertThat(usher.output()).contains("Usher has run out of memory");
        }
    }

    private static void refusesWhatIsPastItsLimits(ApiClient client) {
        String aliases = "a: &a0 [1, 1]\n"
                + IntStream.range(1, 40)
                        .mapToObj(i -> "a" + i + ": &a" + i + " [*a" + (i - 1) + ", *a" + (i - 1) + "]\n")
                        .collect(Collectors.joining());
        String traffic = "arrivals: {type: poisson, rate: 1}\njobSize: 1\n";
        Map<String, String> bodies = Map.of(
                "body", " ".repeat(Limits.DOCUMENT_BYTES + 1),
                "nesting", "{\"policy\": " + "{\"basis\": ".repeat(100_000),
                "aliases", traffic + "policy:\n  " + aliases.replace("\n", "\n  "),
                "servers", traffic + "servers: " + TestSystem.servers(30_000, ""),
                "samples", system(900_000, 1, "lwl"),
                "samples before their type",
                        "{\"jobSize\": {\"samples\": [" + "1.5,".repeat(1_990_000) + "1], \"type\": \"empirical\"}}",
                "samples in YAML", "---\n" + system(900_000, 1, "lwl"),
                "box",
                        traffic
                                + "observe: counts\nservers: [{id: a}, {id: b, speed: 2}]\npolicy: {type: optimal, box: [1000, 1000]}");
        bodies.forEach((name, body) ->
                assertThat(client.put("big", body).status()).as(name).isBetween(400, 499));
        String strings = "[" + "\"a\",".repeat(240_000) + "\"a\"]";
        assertThat(client.put("big", "{\"x\": " + Collections.nCopies(8, strings) + "}")
                        .text())
                .contains("413", "needs more memory than is free");
        // A tree of this body would not fit the heap, so its fault has to be explained without one.
        String queue = "{\"id\": \"primary\", \"jobs\": " + Collections.nCopies(240_000, "{\"remaining\":1}") + "}";
        String jobs = "{\"job\": {\"size\": 1}, \"servers\": " + Collections.nCopies(2, queue) + "}";
        assertThat(Stream.generate(() -> client.start("POST", "/v1/systems/example-fees/decisions", jobs))
                        .limit(4)
                        .toList()
                        .stream()
                        .map(reply -> reply.join().status()))
                .contains(422)
                .isSubsetOf(422, 429);
    }

    @RunsConcurrently
    @Test
    void aRequestUnderWayOutlivesSigterm() throws IOException {
        try (ChildProcess usher = ChildProcess.java(folder, Usher.class, "--usher.warm-up=0");
                Socket socket = new Socket("127.0.0.1", usher.port())) {
            BufferedReader replies = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
            socket.getOutputStream()
                    .write(("POST /v1/systems/example-fees/decisions HTTP/1.1\r\nHost: localhost\r\nContent-Length: "
                                    + DECISION.length() + "\r\n\r\n")
                            .getBytes(UTF_8));
            RunningService.await(
                    () -> usher.client().get("/v1/systems").status()
                            + usher.client().get("/actuator/health").status(),
                    statuses -> statuses == 400);
            usher.signal("TERM");
            RunningService.await(usher::accepting, open -> !open);
            socket.getOutputStream().write(DECISION.getBytes(UTF_8));
            assertThat(replies.readLine()).startsWith("HTTP/1.1 200");
            assertThat(usher.exitCode()).isEqualTo(143);
        }
    }
}
