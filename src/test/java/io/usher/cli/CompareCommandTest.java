package io.usher.cli;

import static io.usher.testing.NumberAssertions.assertClose;
import static org.assertj.core.api.Assertions.assertThat;

import io.usher.testing.CommandRun;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CompareCommandTest {
    private static final String TRACE = "time,size\n0,4\n0,1\n0.5,1\n2,1\n";

    @Test
    void aTraceIsReplayedWhole() {
        CommandRun run = CommandRun.withInput(
                TRACE,
                "compare",
                "-",
                "--servers",
                2,
                "--json",
                "--policy",
                "lwl",
                "--policy",
                "round-robin",
                "--policy",
                "least-connections");
        assertThat(run.json().path("jobs").asInt()).isEqualTo(4);
        // lwl keeps the short jobs off the long one's server; round-robin puts the third behind it.
        assertThat(run.result("lwl").path("meanResponse").asDouble()).isEqualTo((4 + 1 + 1.5 + 1) / 4);
        assertThat(run.result("round-robin").path("meanResponse").asDouble()).isEqualTo((4 + 1 + 4.5 + 1) / 4);
        assertThat(run.result("round-robin").path("p99Response").asDouble()).isEqualTo(4.5);
        assertThat(run.result("lwl").at("/shares/s2").asDouble()).isEqualTo(0.75);
        assertClose(run.result("lwl").at("/change/meanResponse").asDouble(), 7.5 / 10.5 - 1, 1e-5);
    }

    @Test
    void theLoadStretchesTimeAndLeavesSizesAlone() {
        CommandRun run = CommandRun.withInput(
                TRACE, "compare", "-", "--servers", "1,1", "--load", 0.01, "--json", "--policy", "lwl");
        assertThat(run.json().path("load").asDouble()).isEqualTo(0.01);
        assertThat(run.result("lwl").path("meanResponse").asDouble()).isEqualTo(1.75);
    }

    @Test
    void withNoFileEveryPolicyRunsAndTheBestComesFirst() {
        CommandRun run = CommandRun.run("compare", "--jobs", 5000);
        assertThat(run.out())
                .contains("lwl", "round-robin", "p2c", "peak-ewma", "shared-queue", "auto", "p99", "built-in")
                .doesNotContain("NaN");
        assertThat(run.out().indexOf("\nlwl")).isLessThan(run.out().indexOf("\nround-robin"));
        assertThat(run.err()).contains("####] 100%");
    }

    @Test
    void aSystemFileGivesTheSameResultForTheSameSeed(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(
                folder.resolve("farm.yaml"),
                "{arrivals: {type: poisson, rate: 0.8}, jobSize: 1, servers: [{id: a, fee: 1}, {id: b, fee: 4}], policy: {type: lwl}}");
        Function<Integer, String> output = seed -> CommandRun.run(
                        "compare",
                        "--system",
                        file,
                        "--jobs",
                        2000,
                        "--seed",
                        seed,
                        "--policy",
                        "{type: random, weights: [3, 1]}")
                .out();
        assertThat(output.apply(1))
                .contains("Mean cost", "random")
                .isEqualTo(output.apply(1))
                .isNotEqualTo(output.apply(2));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            compare -|--servers: is missing
            compare - --servers 2.5|not a number of servers
            compare - --servers 2,x|'x' is not a number
            compare - --servers 2 --load 80|--load: 80 is out of range
            compare - --servers 2 --load NaN|--load
            compare - --servers 2 --size sise|Did you mean 'size'
            compare - --servers 2 --jobs 0|--jobs
            compare - --servers 2 --size-noise -1|--size-noise
            compare nothing.csv --servers 2|nothing.csv cannot be read: it does not exist
            compare --system - --servers 2|has its own servers
            compare --system -|Give an object
            compare --policy lwll|Did you mean 'lwl'
            compare --load 1.2|the load is 1.2
            compare --jobs 0|--jobs
            compare --server 2|--servers
            compar|compare""")
    void badInputNamesItsCause(String line, String message) {
        CommandRun run = CommandRun.withInput(TRACE, (Object[]) line.split(" "));
        assertThat(run.exit()).isEqualTo(2);
        assertThat(run.err()).contains(message).doesNotContain("Exception");
        assertThat(run.out()).isEmpty();
    }

    @Test
    void theHelpHasExamples() {
        assertThat(CommandRun.run("compare", "--help").out()).contains("Examples:", "--servers 4");
    }
}
