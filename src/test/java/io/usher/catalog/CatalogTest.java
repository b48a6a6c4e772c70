package io.usher.catalog;

import static io.usher.catalog.SystemView.Status.COMPUTING;
import static io.usher.catalog.SystemView.Status.FAILED;
import static io.usher.catalog.SystemView.Status.READY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.core.instrument.Measurement;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.usher.document.DocumentFormat;
import io.usher.document.Documents;
import io.usher.document.JacksonMappers;
import io.usher.live.Tracker;
import io.usher.model.request.DecisionRequest;
import io.usher.precompute.BackgroundPolicyBuilder;
import io.usher.testing.TestSystem;
import io.usher.testing.TestTracker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.util.FileSystemUtils;
import tools.jackson.databind.JsonNode;

class CatalogTest {
    private static final String FARM =
            "arrivals: {type: poisson, rate: %s}\njobSize: 1\nservers: [{id: a}, {id: b}]\npolicy: {type: myopic}\n";

    private final ManualThreads threads = new ManualThreads();

    @TempDir
    Path data;

    @TempDir
    Path files;

    private Catalog open() {
        MeterRegistry meters = new SimpleMeterRegistry();
        return new Catalog(
                new SystemStore(data),
                new BackgroundPolicyBuilder(threads, 1 << 20, meters),
                Duration.ZERO,
                new RuntimeServices(
                        meters,
                        TestTracker.environment(() -> 0, Runnable::run),
                        new TrackerStore(data.resolve("tracking"), InstantSource.fixed(Instant.EPOCH), ""),
                        Fleet.NONE,
                        ServerDiscovery.NONE));
    }

    private static Catalog.PutResult put(Catalog catalog, double rate) {
        return catalog.put("farm", TestSystem.definition(FARM, rate), ETagPrecondition.NONE);
    }

    private static double rate(Catalog catalog) {
        return catalog.serving("farm").definition().arrivalRate();
    }

    private void save(SystemFileWatcher watcher, String file, String text) throws IOException {
        Files.writeString(files.resolve(file), text);
        watcher.poll();
        watcher.poll();
    }

    @Test
    void keepsSystemsAcrossARestart() {
        Catalog catalog = open();
        put(catalog, 1);
        put(catalog, 1.5);
        assertThat(open().view("farm")).isEqualTo(catalog.view("farm"));
        catalog.delete("farm", ETagPrecondition.NONE);
        assertThat(open().list()).isEmpty();
    }

    @Test
    void anETagFromBeforeADeleteNeverMatchesAgain() {
        Catalog catalog = open();
        put(catalog, 1);
        catalog.delete("farm", ETagPrecondition.NONE);
        Catalog restarted = open();
        assertThat(put(restarted, 1.5).system().revision()).isEqualTo(2);
        assertThatThrownBy(() -> restarted.delete("farm", new ETagPrecondition("\"1\"", null)))
                .hasMessageContaining("is at revision 2");
    }

    @Test
    void opensTheDataDirectoryOfTheFirstRelease() throws IOException {
        FileSystemUtils.copyRecursively(Path.of("src/test/resources/stored/release-0.1.0"), data);
        Catalog catalog = open();
        assertThat(catalog.list())
                .extracting(SystemView::name, SystemView::revision, SystemView::status)
                .containsExactly(
                        Assertions.tuple("fees", 2L, READY),
                        Assertions.tuple("twins", 1L, READY),
                        Assertions.tuple("web", 1L, READY));
        for (SystemView system : catalog.list()) {
            JsonNode stored = JacksonMappers.JSON
                    .readTree(data.resolve("systems/" + system.name() + ".json"))
                    .at("/revisions/0/definition");
            assertThat(JacksonMappers.JSON.readTree(
                            Documents.write(catalog.view(system.name()).definition(), DocumentFormat.JSON)))
                    .isEqualTo(stored);
        }
    }

    @Test
    void aScrapeReadsTheStateOnce() {
        MeterRegistry meters = new SimpleMeterRegistry();
        AtomicInteger readings = new AtomicInteger();
        TestSystem farm = TestSystem.of(FARM, 1);
        Tracker tracker = TestTracker.of(farm, () -> readings.incrementAndGet() * 0.0);
        new TrackerMetrics("farm", tracker, meters, () -> 0);
        readings.set(0);
        tracker.state(false);
        int ofOneState = readings.get();
        for (int scrape = 1; scrape <= 2; scrape++) {
            readings.set(0);
            meters.getMeters().forEach(meter -> meter.measure().forEach(Measurement::getValue));
            assertThat(readings).hasValue(ofOneState);
        }
        assertThat(meters.get("usher.rule")
                        .tags("cause", "declared", "rule", "policy")
                        .gauge()
                        .value())
                .isEqualTo(1);
    }

    @Test
    void opensWhatFormatOneStored() throws IOException {
        Files.copy(
                Path.of("src/test/resources/stored/format-1.json"),
                Files.createDirectory(data.resolve("systems")).resolve("farm.json"));
        SystemView system = open().view("farm");
        assertThat(system.status()).isEqualTo(READY);
        assertThat(system.revision()).isEqualTo(7);
        assertThat(system.definition().classes()).hasSize(2);
    }

    @Test
    void aPlainRuleDecidesWhileAutoChooses() {
        Catalog catalog = open();
        threads.hold();
        catalog.put("farm", TestSystem.definition(FARM.replace("myopic", "auto"), 0.2), ETagPrecondition.NONE);
        DecisionRequest request = TestSystem.read(
                "{job: {size: 1}, servers: [{id: a, backlog: 2}, {id: b, backlog: 1}]}", DecisionRequest.class);
        assertThat(catalog.view("farm").status()).isEqualTo(COMPUTING);
        assertThat(catalog.serving("farm").decide(request).fallback().rule()).isEqualTo("lwl");
        threads.release();
        assertThat(catalog.serving("farm").decide(request).fallback()).isNull();
        assertThat(catalog.view("farm").analysis().expected().candidates()).containsKeys("lwl", "ranked", "optimal");
    }

    @Test
    void aRefusedDefinitionChangesNothing() {
        Catalog catalog = open();
        put(catalog, 1);
        assertThatThrownBy(() -> put(catalog, 2)).hasMessageContaining("the load is 1:");
        assertThat(catalog.view("farm").status()).isEqualTo(READY);
        assertThat(rate(open())).isEqualTo(1);
    }

    @Test
    void theOldRevisionServesUntilTheNewOneIsBuilt() {
        Catalog catalog = open();
        put(catalog, 1);
        threads.hold();
        assertThat(put(catalog, 1.5).system().status()).isEqualTo(COMPUTING);
        assertThat(rate(catalog)).isEqualTo(1);
        threads.release();
        assertThat(rate(catalog)).isEqualTo(1.5);
        assertThat(rate(open())).isEqualTo(1.5);
    }

    @Test
    void aSlowBuildThatFailsLosesNothingEvenAcrossARestart() {
        Catalog catalog = open();
        put(catalog, 1);
        threads.hold();
        put(catalog, 3);
        threads.release();
        for (Catalog state : List.of(catalog, open())) {
            assertThat(state.view("farm").status()).isEqualTo(FAILED);
            assertThat(state.view("farm").error()).contains("the load is 1.5");
            assertThat(rate(state)).isEqualTo(1);
        }
    }

    @Test
    void aBuildThatOutlivesItsSystemIsDropped() {
        Catalog catalog = open();
        threads.hold();
        put(catalog, 1);
        assertThatThrownBy(() -> rate(catalog)).hasMessageContaining("still computing");
        catalog.delete("farm", ETagPrecondition.NONE);
        threads.release();
        assertThat(catalog.list()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"{\"formatVersion\": 2}|this release reads 1", "{\"formatVer|not valid JSON"})
    void leavesAStoredFileThatItCannotRead(String content, String reason) throws IOException {
        Path file =
                Files.writeString(Files.createDirectory(data.resolve("systems")).resolve("farm.json"), content);
        assertThat(open().view("farm").error()).contains(reason);
        assertThat(file).hasContent(content);
    }

    @Test
    void aFailedWriteChangesNothing() throws IOException {
        Catalog catalog = open();
        put(catalog, 1);
        Files.createDirectory(data.resolve("systems/.farm.json.draft"));
        assertThatThrownBy(() -> put(catalog, 1.5)).hasMessageContaining("cannot write to");
        assertThat(rate(catalog)).isEqualTo(1);
        assertThat(rate(open())).isEqualTo(1);
    }

    @Test
    void followsAFileThroughABreakAndItsRemoval() throws IOException {
        Catalog catalog = open();
        SystemFileWatcher watcher = new SystemFileWatcher(files, catalog);
        save(watcher, "farm.yaml", FARM.formatted("1"));
        assertThatThrownBy(() -> put(catalog, 1)).hasMessageContaining("read-only");

        save(watcher, "farm.yaml", FARM.formatted("1") + "polcy: {}");
        assertThat(catalog.view("farm").error()).contains("farm.yaml: line 5", "Did you mean 'policy'");
        save(watcher, "farm.yaml", FARM.formatted("1") + "# only a comment more");
        assertThat(catalog.view("farm"))
                .extracting(SystemView::status, SystemView::revision)
                .containsExactly(READY, 1L);

        save(watcher, "farm.yaml", FARM.formatted("20"));
        assertThat(catalog.view("farm").error()).contains("the load is 10");
        assertThat(rate(catalog)).isEqualTo(1);
        save(watcher, "farm.yaml", FARM.formatted("1.5"));
        assertThat(rate(catalog)).isEqualTo(1.5);

        Files.delete(files.resolve("farm.yaml"));
        save(watcher, "notes.txt", "not a system");
        assertThat(catalog.list()).isEmpty();
    }

    @Test
    void waitsForAFileToStopChanging() throws IOException {
        Catalog catalog = open();
        SystemFileWatcher watcher = new SystemFileWatcher(files, catalog);
        Files.writeString(files.resolve("farm.yaml"), FARM.formatted("1"));
        watcher.poll();
        assertThat(catalog.list()).isEmpty();
    }

    @Test
    void refusesTwoFilesForOneSystem() throws IOException {
        Catalog catalog = open();
        SystemFileWatcher watcher = new SystemFileWatcher(files, catalog);
        save(watcher, "farm.yaml", FARM.formatted("1"));
        save(watcher, "farm.yml", FARM.formatted("1.5"));
        assertThat(catalog.view("farm").error()).contains("farm.yaml, farm.yml");
        assertThat(rate(catalog)).isEqualTo(1);
    }

    @Test
    void aFileHidesAStoredSystemWithoutLosingIt() throws IOException {
        Catalog catalog = open();
        put(catalog, 1);
        SystemFileWatcher watcher = new SystemFileWatcher(files, catalog);
        save(watcher, "farm.yaml", FARM.formatted("1.5"));
        assertThat(rate(catalog)).isEqualTo(1.5);
        Files.move(files.resolve("farm.yaml"), files.resolve("farm.bak"));
        save(watcher, ".hidden.yaml", "");
        assertThat(rate(catalog)).isEqualTo(1);
    }
}
