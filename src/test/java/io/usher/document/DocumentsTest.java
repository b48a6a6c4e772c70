package io.usher.document;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.usher.model.system.SystemDefinition;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import io.usher.testing.TestSystem;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class DocumentsTest {
    private static final String CLEAN = """
            arrivals: {type: poisson, rate: 0.5}
            jobSize: {type: deterministic, value: 1}
            servers:
              - {id: "no", workers: 2, discipline: lcfs}
              - {id: "1.10"}
            """;

    private static SystemDefinition read(byte[] bytes) {
        return Documents.read(bytes, "", SystemDefinition.class);
    }

    @Test
    void utf16WithoutItsMarkIsNotGuessedAt() {
        assertThatThrownBy(() -> read(CLEAN.getBytes(StandardCharsets.UTF_16LE)))
                .hasMessageContaining("Save it as UTF-8");
    }

    static Stream<byte[]> asPeopleSaveIt() {
        return Stream.of(
                ("\uFEFF" + CLEAN.replace("\n", "\r\n")).getBytes(UTF_8),
                ("\uFEFF" + CLEAN).getBytes(StandardCharsets.UTF_16LE),
                CLEAN.getBytes(StandardCharsets.UTF_16),
                CLEAN.replace("\"", "").getBytes(UTF_8),
                CLEAN.replace("0.5", "'0.5'")
                        .replace("workers: 2", "workers: 2.0, fee: null")
                        .getBytes(UTF_8),
                CLEAN.replace("poisson", "Poisson").replace("lcfs", "LCFS").getBytes(UTF_8),
                ("---\n" + CLEAN.replace("{type: deterministic, value: 1}", "1 # fixed") + "policy:\n").getBytes(UTF_8),
                Documents.write(TestSystem.definition(CLEAN), DocumentFormat.JSON),
                Documents.write(TestSystem.definition(CLEAN), DocumentFormat.YAML));
    }

    @ParameterizedTest
    @MethodSource
    void asPeopleSaveIt(byte[] bytes) {
        assertThat(read(bytes)).isEqualTo(TestSystem.definition(CLEAN));
    }

    @ParameterizedTest
    @CsvSource({"True, true", "TRUE, true", "False, false"})
    void holdTakesEachSpellingThatYamlHas(String spelled, String plain) {
        assertThat(TestSystem.definition(CLEAN + "hold: " + spelled))
                .isEqualTo(TestSystem.definition(CLEAN + "hold: " + plain));
    }

    @Test
    void anotherWordForHoldIsRefused() {
        assertThatThrownBy(() -> TestSystem.definition(CLEAN + "hold: always"))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContainingAll("hold", "'always'", "Give true, false or an object");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            workers: 2      | worker: 2                 | line 4: servers[0].worker: is not a known field. Did you mean 'workers'?
            workers: 2      | "": 2                     | line 4: servers[0]: is not a known field
            workers: 2      | workers: 2.5              | servers[0].workers: '2.5' does not fit here. Give a whole number
            workers: 2      | speed: NaN                | servers[0].speed: a value that is not a number is out of range
            workers: 2      | speed: .inf               | Give a finite number
            workers: 2      | speed: '1,5'              | with a decimal point
            workers: 2      | id: x                     | Give each field once
            "1.10"          | no                        | line 5: servers[1].id: 'no' appears twice
            "1.10"          | "a\\nb"                   | 'a?b' is not a usable name
            lcfs            | lifo                      | Did you mean 'lcfs'?
            rate: 0.5       | rat: 0.5                  | arrivals.rat: is not a known field. Did you mean 'rate'?
            rate: 0.5       | rate: -1                  | arrivals.rate: -1 is out of range
            `, rate: 0.5`   | ``                        | arrivals.rate: is missing
            poisson         | poison                    | arrivals.type: 'poison' is not a known type. Did you mean 'poisson'?
            `  - {id: "1.1` | `\t- {id: "1.1`           | Use spaces in place of tabs
            deterministic, value: 1 | empirical, samples: [1, -2]  | jobSize.samples[1]: -2 is out of range
            deterministic, value: 1 | empirical, samples: null     | jobSize.samples: is missing
            deterministic, value: 1 | pareto, shape: 1, scale: 1   | infinite mean
            deterministic, value: 1 | discrete, values: [1, 2], probabilities: [0.5, 0.6] | sum to 1.1
            servers:        | `policy: jsq\\nservers:`   | Write {type: jsq}
            servers:        | `classes: [{name: x, share: 0.5}]\\nservers:` | shares that sum to 0.5
            servers:        | `classes: [{name: x, share: 1, speeds: {n: 2}}]\\nservers:` | classes[0].speeds: 'n' is not a server
            """)
    void namesTheFieldTheCauseAndTheFix(String good, String bad, String message) {
        String text = CLEAN.replace(good, bad.replace("\\nservers", "\nservers"));
        assertThatThrownBy(() -> read(text.getBytes(UTF_8))).hasMessageContaining(message);
    }

    @Test
    void namesTheLineOfAControlCharacter() {
        assertThatThrownBy(() -> read(CLEAN.replace("lcfs", "lcfs\u001b").getBytes(UTF_8)))
                .hasMessageContaining("line 4: not valid YAML: special characters");
    }

    @Test
    void refusesDocumentsThatExpandOrNestPastTheLimits() {
        String aliases = "a: &a [" + "1,".repeat(4000) + "1]\nb: [" + "*a,".repeat(1000) + "1]";
        for (String text : List.of(aliases, "{\"a\":" + "[".repeat(1000), "a: " + "[".repeat(100_000))) {
            assertThatThrownBy(() -> read(text.getBytes(UTF_8))).hasMessageContaining("past a limit");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            json | {"servers": [{},~{"admissionCosts": [%s]}]} | 1      | line 2: servers[1].admissionCosts: has over 250000
            yaml | servers: [{},~  {admissionCosts: [%s]}]     | [1]    | line 2: servers[1].admissionCosts: has over 250000
            json | {"classes": [{"speeds": {%s}}]}             | "%d":1 | line 1: classes[0].speeds: has over 250000
            yaml | classes: [{speeds: {%s}}]                   | s%d: 1 | line 1: classes[0].speeds: has over 250000
            """)
    void refusesAListOrAnObjectWithTooManyEntries(String format, String holder, String entry, String message) {
        String text = holder.replace('~', '\n').formatted(entries(entry, Limits.DOCUMENT_ENTRIES + 1));
        assertThatThrownBy(() -> Documents.read(text.getBytes(UTF_8), format, SystemDefinition.class))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining(message);
    }

    @ParameterizedTest
    @ValueSource(strings = {"json", "yaml"})
    void readsTheLongestListAndTheLargestObject(String format) {
        String list = "[" + entries("1", Limits.DOCUMENT_ENTRIES) + "]";
        assertThat(Documents.read(list.getBytes(UTF_8), format, double[].class)).hasSize(Limits.DOCUMENT_ENTRIES);
        String object = "{" + entries("\"%d\": 1", Limits.DOCUMENT_ENTRIES) + "}";
        assertThat(Documents.read(object.getBytes(UTF_8), format, Map.class).size())
                .isEqualTo(Limits.DOCUMENT_ENTRIES);
    }

    private static String entries(String entry, int count) {
        return IntStream.range(0, count)
                .mapToObj(index -> entry.replace("%d", Integer.toString(index)))
                .collect(Collectors.joining(","));
    }

    @Property(tries = 2000, seed = "1")
    void anyDamageIsReadOrExplained(
            @ForAll boolean json,
            @ForAll @IntRange(max = 1000) int place,
            @ForAll @IntRange(max = 6) int cut,
            @ForAll("junk") String junk) {
        String text =
                json ? new String(Documents.write(TestSystem.definition(CLEAN), DocumentFormat.JSON), UTF_8) : CLEAN;
        int start = place % text.length();
        String damaged = text.substring(0, start) + junk + text.substring(Math.min(text.length(), start + cut));
        Throwable failure = catchThrowable(() -> read(damaged.getBytes(UTF_8)));
        if (failure != null) {
            assertThat(failure).isInstanceOfAny(InvalidInputException.class, MalformedDocumentException.class);
            assertThat(failure.getMessage()).doesNotContain("Exception", "io.usher", "\n");
        }
    }

    @Provide
    Arbitrary<String> junk() {
        return Arbitraries.of(
                "", "null", "[", "]", "{}", "}", ":", ",", "\"", "-", "&a ", "*a", "!!x ", "\n", "\0", "1e999", "? ",
                "<<: ", "|", "%", "0x", "\\");
    }
}
