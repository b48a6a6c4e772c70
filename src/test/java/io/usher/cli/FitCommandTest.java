package io.usher.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.usher.document.Documents;
import io.usher.document.JacksonMappers;
import io.usher.model.system.SystemDefinition;
import io.usher.testing.CommandRun;
import io.usher.testing.TestSystem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

class FitCommandTest {
    @TempDir
    Path folder;

    /** Lognormal sizes, arriving at a rate that jumps about. */
    private Path trace(long seed, double spread) throws IOException {
        Random random = new Random(seed);
        StringBuilder text = new StringBuilder("time,size\n");
        double time = 0;
        double rate = 1;
        for (int job = 0; job < 3000; job++) {
            rate = job % 100 == 0 ? 0.5 + random.nextDouble() : rate;
            time += random.nextExponential() / rate;
            text.append(time)
                    .append(',')
                    .append(Math.exp(spread * random.nextGaussian()))
                    .append('\n');
        }
        return Files.writeString(folder.resolve(seed + ".csv"), text);
    }

    private JsonNode replay(Path trace, Path system) {
        String policy = JacksonMappers.JSON.writeValueAsString(
                TestSystem.definition("%s", read(system)).policy());
        return CommandRun.run("compare", trace, "--system", system, "--load", 0.8, "--policy", policy, "--json")
                .json()
                .at("/results/0");
    }

    private static String read(Path file) {
        return Files.isRegularFile(file) ? Assertions.contentOf(file.toFile()) : "";
    }

    @Test
    void theFileBeatsLwlOnAnotherDayAndTheCapHoldsTheTail() throws IOException {
        Path free = folder.resolve("systems/free.yaml");
        CommandRun run = CommandRun.run("fit", trace(1, 1), "--servers", 4, "--load", 0.8, "--out", free);
        assertThat(run.out()).contains("not tuned on", "p99", "15% higher", "Wrote");
        assertThat(run.err()).contains("100%");
        assertThat(read(free)).contains("policy:\n  type: ").doesNotContain("auto", "!<");
        assertThat(read(free).lines()).allMatch(line -> line.length() < 160);
        Path tomorrow = trace(2, 1);
        double lwl = CommandRun.run("compare", tomorrow, "--servers", 4, "--load", 0.8, "--policy", "lwl", "--json")
                .result("lwl")
                .path("meanResponse")
                .asDouble();
        assertThat(replay(tomorrow, free).path("meanResponse").asDouble()).isLessThan(0.85 * lwl);
        assertThat(replay(trace(1, 1), free).at("/change/p99Response").asDouble())
                .isGreaterThan(0.05);

        Path capped = folder.resolve("capped.json");
        assertThat(CommandRun.run(
                                "fit",
                                trace(1, 1),
                                "--servers",
                                4,
                                "--load",
                                0.8,
                                "--p99-cap",
                                1,
                                "--out",
                                capped,
                                "--json")
                        .json()
                        .has("choice"))
                .isTrue();
        JsonNode change = replay(trace(1, 1), capped).path("change");
        assertThat(change.path("p99Response").asDouble()).isNotPositive();
        assertThat(change.path("meanResponse").asDouble()).isLessThan(-0.15);
    }

    @Test
    void equalSizesGetAPlainRule() throws IOException {
        Path out = folder.resolve("plain.yaml");
        assertThat(CommandRun.run("fit", trace(1, 0), "--servers", 4, "--load", 0.5, "--out", out)
                        .exit())
                .isZero();
        assertThat(read(out)).containsPattern("policy: \\{type: (jsq|lwl),");
    }

    @Test
    void whatCannotBeFittedLeavesTheFilesAlone() throws IOException {
        Path trace = trace(1, 1);
        Path out = Files.writeString(folder.resolve("kept.yaml"), "old");
        assertThat(CommandRun.run("fit", trace, "--servers", 1, "--out", out).err())
                .contains("--load: is 1.");
        assertThat(CommandRun.withInput("time,size\n0,1\n1,1", "fit", "-", "--servers", 2, "--out", out)
                        .err())
                .contains("too few");
        assertThat(CommandRun.run("fit", trace, "--servers", 4, "--p99-cap", 0.2, "--out", out)
                        .err())
                .contains("--p99-cap");
        assertThat(CommandRun.run("fit", trace, "--servers", 4, "--out", trace).err())
                .contains("the trace itself");
        assertThat(read(out)).isEqualTo("old");
    }

    @Test
    void aBriefFileReadsBackWhateverTheIds() {
        SystemDefinition system = TestSystem.definition(
                "{arrivals: {type: poisson, rate: 1e-7}, jobSize: 1e6, servers: [{id: 'no'}, {id: '1'}, {id: 'null'}, {id: '~'}, {id: '0x1F'}, {id: '1e3'}, {id: '1_000'}, {id: 'True'}, {id: '010'}, {id: 'a: \"b\" #é'}]}");
        assertThat(TestSystem.definition("%s", new String(Documents.writeCompactYaml(system), UTF_8)))
                .isEqualTo(system);
    }
}
