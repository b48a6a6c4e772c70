package io.usher.trace;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.usher.testing.CommandRun;
import io.usher.trace.cell.DateOrder;
import io.usher.trace.cell.DateParser;
import io.usher.trace.cell.RepeatedDateParser;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

/** The samples are invented logs, and expected.tsv has the right reading of each. */
class LogFormatsTest {
    private static final Path LOGS = Path.of("src/test/resources/logs");
    private static final Map<String, String> UNITS = Map.of("apache-D.log", "us", "tomcat-D.log", "ms");
    static final String NGINX =
            "10.0.0.1 - - [21/Dec/2026:10:00:05 +0000] \"POST /a/17?x=1 HTTP/1.1\" 200 512 \"-\" \"agent\" ";

    /** The start of each sample, for the fuzz test to damage. */
    static Stream<String> samples() {
        return Stream.of("expected.tsv", "applications.tsv")
                .flatMap(table -> text(table).lines().skip(1))
                .map(row -> text(row.split("\t")[0]))
                .map(log -> log.lines().limit(log.startsWith("[\n") ? 27 : 6).collect(Collectors.joining("\n")));
    }

    static String text(String file) {
        return Assertions.contentOf(LOGS.resolve(file).toFile(), UTF_8);
    }

    static ParsedTrace read(String text, String unit, String template) {
        return TraceReader.read(
                new ByteArrayInputStream(text.getBytes(UTF_8)),
                new TraceOptions(null, null, null, null, null, unit, null, null, null, template));
    }

    static ParsedTrace read(String text) {
        return read(text, null, null);
    }

    private static byte[] gzip(String text) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(text.getBytes(UTF_8));
        }
        return packed.toByteArray();
    }

    static List<String> jobs(Trace trace) {
        return IntStream.range(0, trace.jobs())
                .mapToObj(job ->
                        String.format(Locale.ROOT, "%.6f %.6f %s", trace.time(job), trace.size(job), trace.detail(job)))
                .toList();
    }

    @ParameterizedTest
    @CsvFileSource(resources = "/logs/expected.tsv", delimiter = '\t', numLinesToSkip = 1, quoteCharacter = '`')
    void eachSampleIsReadRightly(
            String file,
            int jobs,
            double meanSize,
            double span,
            String time,
            String size,
            String route,
            String server) {
        Trace trace = read(text(file), UNITS.get(file), null).trace();
        assertThat(trace.jobs()).isEqualTo(jobs);
        assertThat(trace.meanSize()).isCloseTo(meanSize, within(1e-9));
        assertThat(trace.span()).isCloseTo(span, within(1e-5));
        assertThat(trace.detail(0).route())
                .isEqualTo(
                        route.startsWith("none")
                                ? null
                                : route.startsWith("User")
                                        ? "user1"
                                        : route.equals("label")
                                                ? "item"
                                                : file.startsWith("nginx") ? "/item/*" : "GET /item/*");
        assertThat(trace.detail(0).server() == null).isEqualTo(server.equals("none"));
        assertThat(jobs(read("\uFEFF\r\n" + text(file).replace("\n", "\r\n") + "\r\n", UNITS.get(file), null)
                        .trace()))
                .isEqualTo(jobs(trace));
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
        sacct-steps.txt;  JobID;           Job Id
        jmeter.csv;       timeStamp;       TIMESTAMP
        kong.jsonl;       ':(8080|200)\\b'; ':$1.0'
        k6.csv;           metric_value;    Metric Value
        traefik.jsonl;    '(?m)}$';        ',}'
        traefik.jsonl;    '(?m)^\\{';      '{"ratio": NaN,'
        gcp-array.json;   ^;               '// exported\n'
        """)
    void anEditedLogGivesTheSameJobs(String file, String pattern, String replacement) {
        String edited = text(file).replaceAll(pattern, replacement);
        assertThat(edited).isNotEqualTo(text(file));
        assertThat(jobs(read(edited).trace())).isEqualTo(jobs(read(text(file)).trace()));
    }

    @Test
    void aLogWhoseDatesASpreadsheetHasTurnedIntoDaysIsNotTakenForSeconds() {
        assertThatThrownBy(() -> read("JobID|Submit|Elapsed\n1|45730.41|02:13:20\n2|45731.45|16:40:00\n"))
                .hasMessageContaining("86400*Submit");
    }

    @Test
    void aUnitThatCannotBeKnownIsAskedFor() {
        UNITS.keySet()
                .forEach(file -> assertThat(CommandRun.run("compare", LOGS.resolve(file), "--servers", 2)
                                .err())
                        .contains("--unit: is needed", "Apache", "Tomcat"));
        String table = "time,latency\n2026-01-01T10:00:00Z,%s\n";
        assertThatThrownBy(() -> read(table.formatted("120"))).hasMessageContainingAll("unit", "'latency'", "'120'");
        assertThat(read(table.formatted("120"), "ms", null).trace().size(0)).isEqualTo(0.12);
        assertThatThrownBy(() -> read(table.formatted("49.75"))).hasMessageContainingAll("unit", "'49.75'");
        assertThatThrownBy(() -> read(NGINX + "50.000")).hasMessageContainingAll("unit", "'50.000'");
        assertThat(read(NGINX + "rt=50.000").trace().size(0)).isEqualTo(50);
        assertThat(read(table.formatted("0.12")).notes())
                .anyMatch(note -> note.contains("taken as seconds") && note.contains("--unit"));
    }

    @Test
    void aStreamedReplyKeepsAnHaproxyServerBusyPastItsHeaders() {
        String clf =
                "lb haproxy[7]: 10.0.0.9 - - [06/Feb/2026:12:14:%s +0000] \"GET /feed HTTP/1.1\" 200 2750 \"\" \"\" 33317 %s \"in\" \"pool\" \"s1\" 1 20 2 5 423 ---- 1 1 1 1 0 0 0 \"\" \"\"\n";
        String plain =
                "lb haproxy[7]: 10.0.0.9:33317 [06/Feb/2026:12:14:%s.%s] in pool/s1 1/20/2/5/423 200 2750 - - ---- 1/1/1/1/0 0/0 {a \"b\"} \"GET /feed HTTP/1.1\"\n";
        for (String line : List.of(clf, plain)) {
            assertThat(jobs(read(line.formatted("14", "900") + line.formatted("15", "025"))
                            .trace()))
                    .containsExactly(
                            "0.000000 0.400000 " + new JobDetail("GET /feed", Double.NaN, "s1", 0.023, 2),
                            "0.125000 0.400000 " + new JobDetail("GET /feed", Double.NaN, "s1", 0.023, 2));
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "0.250 10.0.0.2:80 1797847205.500",
                "rt=0.250 ua=\"10.0.0.3:80, 10.0.0.2:80\" msec=1797847205.500",
                "1797847205.500 10.0.0.3:80, 10.0.0.2:80 0.250 0.001, 0.249",
                "t=1797847205.500 host=shop:443 upstream=10.0.0.2:80 request_time=0.250",
                "412 0.250 [shop-80] [] 10.0.0.2:80 512 0.250 200 ab12 1797847205.500"
            })
    void nginxFieldsAreKnownByTheirKeyOrTheirForm(String fields) {
        ParsedTrace log = read(NGINX + fields);
        assertThat(log.reading().time()).isEqualTo("msec - request_time");
        assertThat(log.trace().size(0)).isEqualTo(0.25);
        assertThat(log.trace().detail(0)).isEqualTo(new JobDetail("POST /a/*", Double.NaN, "10.0.0.2:80", 0, 2));
    }

    @Test
    void aWebSocketIsNoJob() {
        ParsedTrace log = read(NGINX + "0.250\n" + NGINX.replace(" 200 ", " 101 ") + "3600.000\n");
        assertThat(log.trace().meanSize()).isEqualTo(0.25);
        assertThat(log.notes()).anyMatch(note -> note.contains("WebSocket"));
    }

    @Test
    void anUnknownFormatIsShownAndCanBeDescribed() {
        String log =
                "<2026-01-01T10:00:00.5Z> took=12; GET /a via web1\n<2026-01-01T10:00:02Z> took=30; GET /b via web2\n";
        assertThatThrownBy(() -> read(log))
                .hasMessageContainingAll("<2026-01-01T10:00:00.5Z> took=12; GET /a via web1", "--log-format");
        assertThat(jobs(read(log, null, "<$start> took=$duration_ms; $method $path via $server")
                        .trace()))
                .endsWith("1.500000 0.030000 " + new JobDetail("GET /b", Double.NaN, "web2", 0, 0));
        assertThatThrownBy(() -> read(log, null, "[$start] $duration"))
                .hasMessageContainingAll("matches none", "took=12", "stops at the start, where the template has '['");
        assertThatThrownBy(() -> read(log, null, "<$start> took=$duration_ms; $method $path at $server"))
                .hasMessageContaining(
                        "stops after $path = '/a', where the template has ' at ' and the line has ' via web1'");
    }

    @Test
    void rotatedFilesAreOneTraceHoweverTheyAreJoined(@TempDir Path folder) throws IOException {
        List<String> lines = text("envoy.log").lines().toList();
        String older = String.join("\n", lines.subList(0, 5)) + "\n";
        String newer = String.join("\n", lines.subList(5, 12)) + "\n";
        List<String> whole = jobs(read(older + newer).trace());
        byte[] plain = newer.getBytes(UTF_8);
        for (List<byte[]> parts : List.of(
                List.of(gzip(older), plain),
                List.of(plain, gzip(older)),
                List.of(gzip(older.substring(0, 50)), gzip(older.substring(50)), plain))) {
            ByteArrayOutputStream joined = new ByteArrayOutputStream();
            parts.forEach(joined::writeBytes);
            assertThat(jobs(TraceReader.read(new ByteArrayInputStream(joined.toByteArray()), TraceOptions.DETECT)
                            .trace()))
                    .isEqualTo(whole);
        }
        Path first = Files.write(folder.resolve("a.log.1"), plain);
        JsonNode report = CommandRun.run(
                        "compare",
                        Files.createFile(folder.resolve("a.log")),
                        first,
                        Files.write(folder.resolve("a.log.2.gz"), gzip(older)),
                        first,
                        "--servers",
                        2,
                        "--policy",
                        "jsq",
                        "--json")
                .json();
        assertThat(report.at("/trace/jobs").asInt()).isEqualTo(12);
        assertThat(report.at("/trace/span").asDouble()).isEqualTo(22);
    }

    @Test
    void tablesWithOtherColumnsAreNotMixedUp() {
        assertThatThrownBy(() -> read("time,size\n0,1\n1,1\n2,1\nsize,time\n1,5\n"))
                .hasMessageContaining("separate files");
    }

    @Property(tries = 500, seed = "1")
    void theQuickWayToADateAgreesWithTheFullOne(@ForAll long seed) {
        Random random = new Random(seed);
        RepeatedDateParser parser = new RepeatedDateParser(DateOrder.DAY_FIRST);
        String form = List.of(
                        "2026-03-01T10:%02d:%02d.123456+01:00",
                        "01/Mar/2026:10:%02d:%02d +0000",
                        "01/Mar/2026:%02d:%02d",
                        "Sun Mar  1 9:%02d:%02d 2026",
                        "1.3.2026 11:%02d:%02d,5 PM",
                        "10:%02d:%02d")
                .get(random.nextInt(6));
        for (int i = 0; i < 10; i++) {
            String text = form.formatted(random.nextInt(2), random.nextInt(63));
            assertThat(parser.parse(text)).as(text).isEqualTo(DateParser.parse(text, DateOrder.DAY_FIRST));
        }
    }
}
