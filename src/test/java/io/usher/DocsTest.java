package io.usher;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.usher.document.JacksonMappers;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.Policy;
import io.usher.registry.PolicyRegistry;
import io.usher.testing.ExternalTools;
import io.usher.testing.RunningService;
import io.usher.testing.RunsConcurrently;
import io.usher.testing.TestSystem;
import io.usher.value.table.BuildContext;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.JsonNode;

/** Runs the examples in the README and the docs. */
@ExtendWith(RunningService.Shared.class)
class DocsTest {
    private static final Pattern BLOCK = Pattern.compile("(?s)```(\\w+)\n(.*?)```\n(?:\n```json\n(.*?)```)?");
    private static final Pattern WORKED = Pattern.compile("`(\\{type: [^`]*)` gives ([\\d.]*\\d) and ([\\d.]*\\d)");
    private static final Pattern LINK = Pattern.compile("]\\((?!http)([^)#]+)");

    static Stream<Path> pages() throws IOException {
        try (Stream<Path> docs = Files.list(Path.of("docs"))) {
            return Stream.concat(
                    Stream.of(Path.of("README.md"), Path.of("CHANGELOG.md")),
                    docs.filter(page -> page.toString().endsWith(".md")).sorted())
                    .toList()
                    .stream();
        }
    }

    @RunsConcurrently
    @ParameterizedTest
    @MethodSource("pages")
    void itsExamplesWorkAndItsLinksLead(Path page, RunningService service, @TempDir Path folder) throws IOException {
        String text = Files.readString(page);
        LINK.matcher(text)
                .results()
                .forEach(link -> assertThat(page.toAbsolutePath().resolveSibling(link.group(1)))
                        .exists());
        Files.createSymbolicLink(folder.resolve("examples"), Path.of("examples").toAbsolutePath());
        for (MatchResult block : BLOCK.matcher(text).results().toList()) {
            if (block.group(1).equals("yaml")) {
                SystemDefinition system = TestSystem.definition("%s", block.group(2));
                if (!system.learn()) {
                    assertThat(TestSystem.of("%s", block.group(2)).analysis().load())
                            .isPositive();
                }
            } else if (block.group(1).equals("sh")) {
                String output = shell(block.group(2).replace("localhost:8080", service.url()), folder);
                if (block.group(3) == null) {
                    assertThat(output).doesNotContain("\"fix\"");
                } else {
                    assertContains(JacksonMappers.JSON.readTree(output), JacksonMappers.JSON.readTree(block.group(3)));
                }
            }
        }
    }

    @Test
    void theWorkedNumbersAreRight() throws IOException {
        String text = Files.readString(Path.of("docs/policies.md"));
        MatchResult setting = BLOCK.matcher(text).results().findFirst().orElseThrow();
        assertThat(WORKED.matcher(text).results())
                .hasSize(text.split("` gives ").length - 1)
                .allSatisfy(worked -> {
                    SystemDefinition system = TestSystem.definition("%spolicy: %s", setting.group(2), worked.group(1));
                    Policy policy = PolicyRegistry.build(system, new BuildContext());
                    assertThat(TestSystem.costs(
                                    new TestSystem(system, policy, policy.dispatcher(new SplittableRandom(1)))
                                            .decide(setting.group(3))))
                            .containsExactly(
                                    new double[] {
                                        Double.parseDouble(worked.group(2)), Double.parseDouble(worked.group(3))
                                    },
                                    within(0.0051));
                });
    }

    /** The jar is not built yet, so its classes stand in for it. */
    private static String shell(String script, Path folder) throws IOException {
        ExternalTools.require("curl");
        ProcessBuilder shell = new ProcessBuilder(
                        ExternalTools.require("bash").toString(),
                        "-ec",
                        script.replace(
                                "java -jar target/usher.jar",
                                "\"$JAVA\" -XX:TieredStopAtLevel=1 -XX:+UseSerialGC io.usher.Usher"))
                .directory(folder.toFile())
                .redirectError(folder.resolve("errors").toFile());
        shell.environment()
                .putAll(Map.of(
                        "JAVA",
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "CLASSPATH",
                        System.getProperty("java.class.path")));
        Process process = shell.start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.onExit().join().exitValue())
                .as("%s%n%s", script, Files.readString(folder.resolve("errors")))
                .isZero();
        return output;
    }

    /** A number must agree to the digits that are shown. */
    private static void assertContains(JsonNode actual, JsonNode shown) {
        if (shown.isNumber()) {
            assertThat(actual.asDouble())
                    .isCloseTo(
                            shown.asDouble(),
                            within(0.5001
                                    * Math.pow(
                                            10,
                                            -Math.max(3, shown.decimalValue().scale()))));
        } else if (shown.isObject()) {
            shown.forEachEntry((name, value) -> assertContains(actual.path(name), value));
        } else if (shown.isArray()) {
            assertThat(actual).hasSameSizeAs(shown);
            IntStream.range(0, shown.size()).forEach(i -> assertContains(actual.path(i), shown.path(i)));
        } else {
            assertThat(actual.toString()).isEqualTo(shown.toString());
        }
    }
}
