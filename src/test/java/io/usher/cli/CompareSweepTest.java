package io.usher.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.usher.replay.BackendShape;
import io.usher.testing.CommandRun;
import io.usher.testing.SimulatedLog;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

/** compare at several loads, and on a sample of a long trace. */
class CompareSweepTest {
    @TempDir
    Path folder;

    @Test
    void eachLoadIsTheRunThatItWouldBeAlone() throws IOException {
        Path page = folder.resolve("sweep.html");
        String flags = "compare --servers 3,1 --jobs 3000 --policy fpi(random) --load ";
        JsonNode sweep = CommandRun.run((Object[]) (flags + "0.9,0.3 --json --report " + page).split(" "))
                .json()
                .path("sweep");
        assertThat(sweep.findValuesAsString("load")).containsExactly("0.3", "0.9");
        assertThat(sweep.at("/1/results"))
                .isEqualTo(CommandRun.run((Object[]) (flags + "0.9 --json").split(" "))
                        .json()
                        .path("results"));
        assertThat(Files.readString(page))
                .contains("Gain by load", "Load 0.9", "<polyline")
                .doesNotContain("NaN");
        assertThat(CommandRun.run((Object[]) (flags + "0.5,1.2").split(" ")).err())
                .contains("the load is 1.2");
    }

    @Test
    void aPolicyThatFailsAtOneLoadIsLeftOutThere() {
        String out = CommandRun.run(
                        "compare",
                        "--servers=9,1",
                        "--jobs=2000",
                        "--load=0.1,0.95",
                        "--policy={type: fpi, basis: {type: random, weights: [0.89, 0.11]}}")
                .out();
        assertThat(out).containsPattern("fpi\\(random\\) +[\\d.]+ \\(\\S+%\\) +-\\R");
    }

    /** In D/M/1 the mean response is 1/(1 − σ), where σ = exp(−(1 − σ)/load). */
    @Test
    void periodicArrivalsAreSweptToo() throws IOException {
        Path system = Files.writeString(
                folder.resolve("one.yaml"),
                "{observe: counts, arrivals: {type: periodic, interval: 9}, jobSize: {type: exponential, mean: 1}, servers: [{id: a}]}");
        JsonNode sweep = CommandRun.run("compare", "--system", system, "--policy=jsq", "--load=0.3,0.5", "--json")
                .json()
                .path("sweep");
        assertThat(sweep.at("/0/results/0/meanResponse").asDouble()).isCloseTo(1.0426, within(0.015));
        assertThat(sweep.at("/1/results/0/meanResponse").asDouble()).isCloseTo(1.2550, within(0.015));
    }

    @Test
    void aLogIsSweptAndASampleOfItTellsTheSame() {
        String log = SimulatedLog.of(Collections.nCopies(4, BackendShape.workers(1, 1)), 2.4, 60_000, true, 1);
        JsonNode whole = CommandRun.withInput(log, "compare", "-", "--policy=lwl", "--json")
                .json();
        JsonNode sample = CommandRun.withInput(
                        log, "compare", "-", "--policy=lwl", "--jobs=30000", "--load=0.3,0.8", "--json")
                .json();
        assertThat(sample.path("jobs").asInt()).isEqualTo(30_000);
        assertThat(sample.at("/trace/jobs")).isEqualTo(whole.path("jobs"));
        assertThat(sample.path("notes").toString()).contains("evenly spaced stretches");
        assertThat(sample.at("/results/0/meanResponse").asDouble())
                .isCloseTo(
                        whole.at("/results/0/meanResponse").asDouble(),
                        within(sample.at("/results/0/margins/meanResponse").asDouble()))
                .isBetween(
                        sample.at("/sweep/0/results/0/meanResponse").asDouble(),
                        sample.at("/sweep/1/results/0/meanResponse").asDouble());
    }
}
