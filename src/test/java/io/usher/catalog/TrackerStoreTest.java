package io.usher.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.usher.document.DocumentFormat;
import io.usher.document.Documents;
import io.usher.document.JacksonMappers;
import io.usher.live.LiveState;
import io.usher.live.estimate.ClassEstimate;
import io.usher.live.job.Caller;
import io.usher.live.job.FleetEvent;
import io.usher.live.job.Placement;
import io.usher.live.job.TrackedJob;
import io.usher.precompute.BackgroundPolicyBuilder;
import io.usher.testing.TestSystem;
import io.usher.testing.TestTracker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.util.FileSystemUtils;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Drains and estimates across a restart. */
class TrackerStoreTest {
    @TempDir
    Path data;

    private final ManualThreads background = new ManualThreads();
    private double now;

    private Catalog open(int day) {
        MeterRegistry meters = new SimpleMeterRegistry();
        return new Catalog(
                new SystemStore(data),
                new BackgroundPolicyBuilder(new ManualThreads(), 1 << 20, meters),
                Duration.ZERO,
                new RuntimeServices(
                        meters,
                        TestTracker.environment(() -> now, background),
                        new TrackerStore(
                                data.resolve("tracking"),
                                InstantSource.fixed(Instant.EPOCH.plus(Duration.ofDays(day))),
                                ""),
                        Fleet.NONE,
                        ServerDiscovery.NONE));
    }

    /** Bursts of three jobs for each of three single workers, of which b is half as fast. */
    private LiveState learn() {
        Catalog catalog = open(0);
        catalog.put(
                "web",
                TestSystem.definition("{learn: true, servers: [{id: a}, {id: b}, {id: c}]}"),
                ETagPrecondition.NONE);
        TrackedSystem web = catalog.tracked("web");
        Random random = new Random(1);
        for (int burst = 0; burst < 200; burst++) {
            Map<String, Double> free = new HashMap<>();
            Map<Double, String> ends = new TreeMap<>();
            for (int job = 0; job < 9; job++, now += 0.003) {
                boolean slow = random.nextBoolean();
                Placement placed =
                        web.place(TrackedJob.of(null, null, slow ? "GET /slow/7" : "GET /quick"), Caller.PROXY);
                double time =
                        (slow ? 0.4 : 0.1) * (placed.server().id().equals("b") ? 2 : 1) * (1 + random.nextDouble() / 5);
                ends.put(free.merge(placed.server().id(), now + time, (busy, idle) -> busy + time), placed.id());
            }
            ends.forEach((time, id) -> {
                now = time;
                web.complete(TestTracker.served(id));
            });
        }
        LiveState state = web.drain("c", true);
        catalog.saveTracking();
        return state;
    }

    @Test
    void aRestartKeepsWhatWasLearnedAndADeleteDoesNot() {
        LiveState before = learn();
        Catalog restarted = open(1);
        LiveState after = restarted.tracked("web").tracker().state();
        assertThat(after.estimates().classes())
                .hasSize(2)
                .isEqualTo(before.estimates().classes());
        assertThat(after.servers()).extracting(LiveState.Queue::available).containsExactly(true, true, false);
        assertThat(after.servers()).allMatch(server -> server.workersConfirmed() && server.workers() == 1);
        assertThat(after.servers().get(1).speed()).isCloseTo(0.5, within(0.05));
        restarted.delete("web", ETagPrecondition.NONE);
        assertThat(data.resolve("tracking")).isEmptyDirectory();
    }

    /** That release had marked /export as idle after two quick 404s, as it had /socket after a WebSocket. */
    @Test
    void opensTheEstimatesAndDrainsOfRelease7ec8d99() throws IOException {
        FileSystemUtils.copyRecursively(Path.of("src/test/resources/stored/release-7ec8d99"), data);
        JsonNode stored = JacksonMappers.JSON.readTree(data.resolve("tracking/web.estimates.json"));
        TrackedSystem web = open((int)
                        Duration.ofMillis(stored.path("savedAtMillis").asLong()).toDays())
                .tracked("web");
        LiveState state = web.tracker().state();
        assertThat(state.servers()).extracting(LiveState.Queue::available).containsExactly(true, true, true, false);
        assertThat(state.servers()).extracting(LiveState.Queue::limit).containsExactly(1, 1, 1, null);
        assertThat(state.servers().get(1).speed()).isCloseTo(0.52, within(0.01));
        assertThat(state.estimates().classes())
                .containsExactly(
                        new ClassEstimate("/item/*", 668, 0.0570766), new ClassEstimate("/report/*", 164, 0.293181));
        JsonNode again =
                JacksonMappers.JSON.readTree(Documents.write(web.tracker().save(), DocumentFormat.JSON));
        assertThat(withoutNames(again.at("/sizes/classes")))
                .containsExactlyInAnyOrderElementsOf(withoutNames(stored.at("/estimates/sizes/classes")));

        List<Boolean> counted = new ArrayList<>();
        for (int job = 0; job < 2; job++) {
            web.place(TrackedJob.of("export", null, "GET /export"), Caller.PROXY);
            counted.add(web.tracker().state().servers().stream().anyMatch(server -> server.backlog() > 0));
            now += 0.6;
            web.complete(TestTracker.served("export"));
        }
        assertThat(counted).as("the wrong mark fades").containsExactly(false, true);
    }

    private static List<JsonNode> withoutNames(JsonNode classes) {
        return classes.valueStream()
                .<JsonNode>map(node -> ((ObjectNode) node).without(List.of("name", "parent")))
                .toList();
    }

    /** That release stored every path as it came. The copies are of a system that has gone, and of a damaged file. */
    @Test
    void theEstimatesOfReleaseAe4aa5fAreCleanedWhenTheyAreOpened() throws IOException {
        FileSystemUtils.copyRecursively(Path.of("src/test/resources/stored/release-ae4aa5f"), data);
        Path file = data.resolve("tracking/web.estimates.json");
        String text = Files.readString(file);
        String[] secrets = {"alice", "dishwasher", "hunter2", "swordfish"};
        assertThat(text).contains(secrets);
        List<Path> files = List.of(
                file,
                Files.copy(file, file.resolveSibling("gone.estimates.json")),
                Files.writeString(
                        file.resolveSibling("web.estimates.json.set-aside"), text.substring(0, text.length() - 9)));
        JsonNode stored = JacksonMappers.JSON.readTree(text);
        TrackedSystem web = open((int)
                        Duration.ofMillis(stored.path("savedAtMillis").asLong()).toDays())
                .tracked("web");
        for (Path cleaned : files) {
            assertThat(cleaned).content().contains("meanWork").doesNotContain(secrets);
            assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(cleaned)))
                    .isEqualTo("rw-------");
        }
        assertThat(withoutNames(JacksonMappers.JSON.readTree(file).at("/estimates/sizes/classes")))
                .isEqualTo(withoutNames(stored.at("/estimates/sizes/classes")));
        assertThat(web.tracker().state().estimates().classes().toString())
                .contains("/item/*")
                .doesNotContain(secrets);
        web.place(TrackedJob.of(null, null, "GET /users/alice@example.com/export"), Caller.PROXY);
        assertThat(web.tracker().activity().decisions().get(0).size())
                .as("its size is still known")
                .isGreaterThan(0.1);
    }

    @Test
    void instancesInOneDataDirectoryKeepApartWhicheverStartsFirst() throws IOException {
        try (TrackingDirectory first = TrackingDirectory.claim(data, "8000");
                TrackingDirectory second = TrackingDirectory.claim(data, "unix:/run/b.sock")) {
            assertThat(first.path()).isEqualTo(data.resolve("tracking"));
            assertThat(second.path()).isEqualTo(data.resolve("tracking-unix-run-b.sock"));
            try (TrackingDirectory successor = TrackingDirectory.claim(data, "8000")) {
                assertThat(successor.path()).isEqualTo(first.path());
            }
        }
        try (TrackingDirectory second = TrackingDirectory.claim(data, "unix:/run/b.sock");
                TrackingDirectory first = TrackingDirectory.claim(data, "8000")) {
            assertThat(List.of(first.path(), second.path()))
                    .containsExactly(data.resolve("tracking"), data.resolve("tracking-unix-run-b.sock"));
        }
    }

    @Test
    void aDrainFromAnotherInstanceIsNotWrittenOnTheThreadThatBringsIt() {
        Catalog catalog = open(0);
        catalog.put("web", TestSystem.definition("{learn: true, servers: [{id: a}, {id: b}]}"), ETagPrecondition.NONE);
        background.hold();
        catalog.tracked("web").receive("other", new FleetEvent.Drain("a", true, 1));
        assertThat(data.resolve("tracking/web.drains.json")).doesNotExist();
        background.release();
        assertThat(data.resolve("tracking/web.drains.json")).content().contains("\"drained\":true");
    }

    @ParameterizedTest
    @CsvSource({
        "8, '', ''",
        "1, '\"formatVersion\":1', '\"formatVersion\":2'",
        "1, '\"classes\":', '\"cla'",
        "1, '\"mean\":', '\"mean\":-'",
        "1, '\"sizes\":{\"samples\"', '\"sizes\":null,\"x\":{\"samples\"'"
    })
    void estimatesThatAreOutdatedOrDamagedAreSetAside(int day, String text, String damaged) throws IOException {
        learn();
        Path file = data.resolve("tracking/web.estimates.json");
        Files.writeString(file, Files.readString(file).replace(text, damaged));
        LiveState after = open(day).tracked("web").tracker().state();
        assertThat(after.estimates().samples()).isZero();
        assertThat(after.servers().get(2).available()).isFalse();
        assertThat(file).doesNotExist();
        assertThat(file.resolveSibling("web.estimates.json.set-aside")).isNotEmptyFile();
    }
}
