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
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

/** What compare and fit make of a proxy's own log. */
class CompareLogTest {
    private static final List<BackendShape> SINGLE = Collections.nCopies(4, BackendShape.workers(1, 1));

    @TempDir
    Path folder;

    private static CommandRun compare(String log, Object... flags) {
        return CommandRun.withInput(
                log, Stream.concat(Stream.of("compare", "-"), Stream.of(flags)).toArray());
    }

    private static double ratio(CommandRun run, String policy) {
        return 1 + run.result(policy).at("/change/meanResponse").asDouble();
    }

    @ParameterizedTest
    @CsvSource({"1, true", "2, true", "3, false"})
    void theFarmIsWorkedOutFromItsLog(long seed, boolean routed) {
        List<BackendShape> shapes = List.of(
                BackendShape.workers(8, 1),
                BackendShape.workers(4, 1),
                BackendShape.workers(1, 1),
                BackendShape.workers(2, 0.5));
        CommandRun run = compare(SimulatedLog.of(shapes, 0.85 * 14, 6000, routed, seed), "--policy", "jsq", "--json");
        JsonNode farm = run.json().path("farm");
        assertThat(farm.findValuesAsString("id"))
                .containsExactly("127.0.0.1:9001", "127.0.0.1:9002", "127.0.0.1:9003", "127.0.0.1:9004");
        assertThat(farm.findValuesAsString("workers")).containsExactly("8", "4", "1", "2");
        assertThat(farm.findValues("speed").stream()
                        .mapToDouble(JsonNode::asDouble)
                        .toArray())
                .containsExactly(new double[] {1, 1, 1, 0.5}, within(0.1));
        assertThat(run.result("jsq").path("meanResponse").asDouble()
                        / run.json().at("/trace/loggedMean").asDouble())
                .isBetween(0.85, 1.15);
        assertThat(run.json().at("/trace/meanSize").asDouble() * 60 / 14)
                .as("the mean size leaves out the waits, so it gives the load")
                .isCloseTo(run.json().path("load").asDouble(), within(0.05));
    }

    @ParameterizedTest
    @ValueSource(doubles = {1.4, 2})
    void sharedCoresAreFoundAndReplayed(double cores) {
        BackendShape pool = new BackendShape(12, jobs -> Math.min(1, cores / jobs));
        CommandRun run = compare(
                SimulatedLog.of(Collections.nCopies(2, pool), 0.92 * 2 * cores, 8000, true, 1),
                "--policy",
                "sidecar(hold)",
                "--json");
        assertThat(run.json().path("farm").findValues("cores"))
                .hasSize(2)
                .allSatisfy(found -> assertThat(found.asDouble()).isCloseTo(cores, within(0.3 * cores)));
        assertThat(run.result("jsq").path("meanResponse").asDouble()
                        / run.json().at("/trace/loggedMean").asDouble())
                .isBetween(0.85, 1.15);
        assertThat(ratio(run, "sidecar(hold)")).isLessThan(0.8);
    }

    @Test
    void portsThatOnlyRedirectAreNoServersAndAnIdleFarmIsPromisedNothing() {
        JsonNode report = CommandRun.run(
                        "compare", "src/test/resources/logs/elb-redirect-ports.log.gz", "--policy", "sidecar", "--json")
                .json();
        assertThat(report.at("/trace/jobs").asInt()).isEqualTo(5000);
        assertThat(report.path("farm").findValuesAsString("id")).hasSize(12).allMatch(id -> id.endsWith(":80"));
        assertThat(report.path("verdict").asString())
                .contains("no job was seen to wait")
                .doesNotContain("%");
        assertThat(report.path("notes").toString()).contains("Left out 42 jobs", "10.0.0.1:81");
        assertThat(CommandRun.run(
                                "fit",
                                "src/test/resources/logs/elb-redirect-ports.log.gz",
                                "--learn",
                                "--out",
                                folder.resolve("web.yaml"))
                        .out())
                .contains("This log cannot show");
    }

    @ParameterizedTest
    @CsvSource({"GET /static/a.css, 200", "GET /ping, 502"})
    void serversWithOtherWorkAreLeftOutHoweverManyJobsTheyHave(String request, int status) {
        String log = SimulatedLog.of(SINGLE, 3, 1000, true, 1);
        String others = log.replaceAll("GET \\S+ HTTP/1.1\" 200", request + " HTTP/1.1\" " + status)
                .replaceAll("\\S+ 127.0.0.1:", "0.001 127.0.0.2:");
        assertThat(compare(log + others, "--policy", "jsq", "--json").json().path("farm"))
                .isEqualTo(compare(log, "--policy", "jsq", "--json").json().path("farm"));
    }

    @Test
    void aFarmWhoseServersWereReplacedIsPromisedNothing() {
        List<String> lines = SimulatedLog.of(SINGLE, 3.4, 3000, true, 1).lines().toList();
        String log = IntStream.range(0, lines.size())
                .mapToObj(line -> lines.get(line).replace("127.0.0.1", "127.0.0." + line / 1000))
                .collect(Collectors.joining("\n"));
        assertThat(compare(log, "--policy", "sidecar(hold)", "--load", 0.8, "--json")
                        .json()
                        .path("verdict")
                        .asString())
                .contains("came and went");
    }

    @Test
    void jobsThatAllStartAtOnceGetAnExplanation() {
        assertThat(CommandRun.run("compare", "src/test/resources/logs/alb-one-instant.log")
                        .out())
                .contains("Every job arrives at the same instant")
                .doesNotContain("1e15");
    }

    @Test
    void theSidecarGainsOnlyWhatTheRoutesTell() {
        Object[] flags = {"--policy", "sidecar", "--policy", "sidecar(hold)", "--policy", "lwl", "--json"};
        CommandRun routed = compare(SimulatedLog.of(SINGLE, 3.2, 5000, true, 1), flags);
        CommandRun blind = compare(SimulatedLog.of(SINGLE, 3.2, 5000, false, 1), flags);
        assertThat(ratio(routed, "sidecar(hold)")).isLessThan(0.5).isLessThan(ratio(routed, "sidecar"));
        assertThat(ratio(blind, "sidecar")).isBetween(0.85, 1.1);
        assertThat(ratio(blind, "sidecar(hold)")).isGreaterThan(1.5 * ratio(routed, "sidecar(hold)"));
        assertThat(ratio(blind, "lwl")).isEqualTo(ratio(routed, "lwl"), within(0.05));
        assertThat(routed.json()
                        .path("results")
                        .valueStream()
                        .filter(row -> row.path("knowsSizes").asBoolean())
                        .map(row -> row.path("policy").asString()))
                .containsExactly("lwl");
    }

    @Test
    void theOutputOpensWithWhatWasReadAndTheReportKeepsRoutesAsText() throws IOException {
        Path page = folder.resolve("gain.html");
        String log = SimulatedLog.of(SINGLE, 3, 2000, true, 1).replace("GET /", "GET /<script>");
        String out = compare(log, "--report", page, "--policy", "lwl").out().replaceAll("\\s+", " ");
        assertThat(out)
                .startsWith("Read ")
                .containsSubsequence(
                        "msec - request_time",
                        "seconds",
                        "route = request",
                        "They span",
                        "at the peak",
                        "Usher would cut the mean response time by",
                        "Its mean response is",
                        "sidecar(hold)",
                        "only for callers that know",
                        "lwl");
        assertThat(Files.readString(page))
                .contains("&lt;script&gt;", "Gain by load", "Gain by route", "<polyline")
                .doesNotContain("<script", "NaN", "http://", "https://");
    }

    @Test
    void aLoadThatOverloadsThePeaksIsWarnedOf() {
        String trace = IntStream.range(0, 4000)
                .mapToObj(job -> (job < 3000 ? job : 3000 + 9 * (job - 3000)) + ",1\n")
                .collect(Collectors.joining("", "time,size\n", ""));
        JsonNode report = compare(trace, "--servers", 2, "--load", 0.5, "--policy", "jsq", "--json")
                .json();
        assertThat(report.at("/trace/peakLoad").asDouble()).isCloseTo(1.5, within(0.01));
        assertThat(report.at("/warnings/0").asString()).contains("1.5 times", "under 0.33");
        assertThat(compare(trace, "--servers", 2, "--load", 0.3, "--policy", "jsq", "--json")
                        .json()
                        .path("warnings"))
                .isEmpty();
    }

    @Test
    void aLogThatHidesItsFarmIsToldWhatToAdd() {
        assertThat(CommandRun.run("compare", "src/test/resources/logs/gunicorn-L.log")
                        .err())
                .contains("--servers", "$upstream_addr", "$msec");
        assertThat(compare("time,size\n0,1\n1,1\n", "--servers", "9001,9002", "--policy", "jsq")
                        .err())
                .contains("look like ports", "127.0.0.1:9001");
    }

    @Test
    void fitWritesTheShortFileThatEarnsTheSidecarsFigure() throws IOException {
        Path log = Files.writeString(folder.resolve("access.log"), SimulatedLog.of(SINGLE, 3, 3000, true, 1));
        Path out = folder.resolve("web.yaml");
        String printed =
                CommandRun.run("fit", log, "--learn", "--out", out).out().replaceAll("\\s+", " ");
        assertThat(Files.readAllLines(out))
                .hasSize(7)
                .startsWith("learn: true", "hold: true", "servers:")
                .allMatch(line -> line.length() < 70);
        assertThat(printed)
                .contains(String.format(
                        Locale.ROOT,
                        "gives %.2f of",
                        ratio(CommandRun.run("compare", log, "--policy", "sidecar(hold)", "--json"), "sidecar(hold)")));
        assertThat(CommandRun.run("config", "nginx", "--system", out).out())
                .contains("127.0.0.1:9004", "X-Usher-Wait now");
    }
}
