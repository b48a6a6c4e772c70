package io.usher.trace;

import static io.usher.trace.LogFormatsTest.NGINX;
import static io.usher.trace.LogFormatsTest.jobs;
import static io.usher.trace.LogFormatsTest.read;
import static io.usher.trace.LogFormatsTest.text;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.usher.document.JacksonMappers;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The logs of application servers and containers. The samples are invented, and applications.tsv has their readings.
 */
class ApplicationLogsTest {
    @ParameterizedTest
    @CsvFileSource(resources = "/logs/applications.tsv", delimiter = '\t', numLinesToSkip = 1)
    void eachSampleIsReadRightly(String file, int jobs, double meanSize, double span, String route, String server) {
        ParsedTrace log = read(text(file));
        assertThat(log.trace().jobs()).isEqualTo(jobs);
        assertThat(log.trace().meanSize()).isCloseTo(meanSize, within(1e-9));
        assertThat(log.trace().span()).isCloseTo(span, within(1e-3));
        assertThat(log.trace().detail(1).route()).isEqualTo(route);
        assertThat(log.trace().detail(1).server()).isEqualTo(server);
        assertThat(log.notes()).noneMatch(note -> note.contains("Skipped") || note.contains("no unit"));
        assertThat(jobs(read("\uFEFF\r\n" + text(file).replace("\n", "\r\n")).trace()))
                .isEqualTo(jobs(log.trace()));
    }

    @ParameterizedTest
    @ValueSource(strings = {"rails.log", "gin.log", "kong.jsonl", "elb.log", "lograge-kv.log", "iis.log"})
    void aContainersWrappingChangesNothing(String file) {
        String time = "2026-01-01T00:00:00.000000001Z";
        String docker = text(file)
                .lines()
                .map(line -> JacksonMappers.JSON.writeValueAsString(
                        Map.of("log", line + "\n", "stream", "stdout", "time", time)))
                .collect(Collectors.joining("\n"));
        assertThat(jobs(read(docker).trace()))
                .isEqualTo(jobs(read(text(file).replaceAll("(?m)^", time + " stdout F "))
                        .trace()))
                .isEqualTo(jobs(read(text(file)).trace()));
    }

    @Test
    void linesWithNoTimeTakeTheContainers() {
        String line = "2026-01-01T00:00:0%sZ stdout F method=GET path=/ controller=A action=b status=200 duration=%s\n";
        Trace trace = read(line.formatted(1, 500.0) + line.formatted(3, 250.0)).trace();
        assertThat(trace.time(1)).isEqualTo(2.25);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"50.000 ms", "50ms", "- 50 ms", "rt=50 ms", "duration:50ms", "0.0500", "50000 us \"x\"", "0.05s"
            })
    void aUnitInTheTextIsTaken(String field) {
        assertThat(read(NGINX + field).trace().size(0)).isCloseTo(0.05, within(1e-12));
    }

    @ParameterizedTest
    @ValueSource(strings = {"$start $duration ms", "$start $duration"})
    void aUnitBesideAVariableIsTaken(String template) {
        assertThat(read("2026-01-01T00:00:00Z 50 ms", null, template).trace().size(0))
                .isEqualTo(0.05);
    }

    @ParameterizedTest
    @CsvSource({"31.5µs, 0.0000315", "6.5s, 6.5", "1m30s, 90", "2h0m5s, 7205"})
    void ginWritesEachDurationInItsOwnUnitAndMayUseColours(String duration, double seconds) {
        String line =
                "[GIN] 2025/03/14 - 09:00:00 |\033[97;42m 200 \033[0m| %s | ::1 |\033[97;44m GET     \033[0m \"/a\"";
        assertThat(read(line.formatted(duration)).trace().size(0)).isCloseTo(seconds, within(1e-12));
    }

    @Test
    void theTwoLinesOfARequestAreJoinedByItsId() {
        String rails = """
            [a] Started GET "/slow" for ::1 at 2026-01-01 10:00:00 +0000
            [b] Started POST "/quick" for ::1 at 2026-01-01 10:00:02 +0000
            [c] Started GET "/unrouted" for ::1 at 2026-01-01 10:00:02 +0000
            [b] Completed 302 Found in 20ms (ActiveRecord: 1.0ms)
            [a] Completed 500 Internal Server Error in 3000ms
            """;
        String fastify = """
            {"time":1767261600000,"reqId":"a","req":{"method":"GET","url":"/slow"},"msg":"incoming request"}
            {"time":1767261602000,"reqId":"b","req":{"method":"POST","url":"/quick"},"msg":"incoming request"}
            {"time":1767261602020,"reqId":"b","res":{"statusCode":302},"responseTime":20}
            {"time":1767261603000,"reqId":"a","res":{"statusCode":500},"responseTime":3000}
            """;
        assertThat(jobs(read(rails).trace()))
                .isEqualTo(jobs(read(fastify).trace()))
                .containsExactly(
                        "0.000000 3.000000 " + new JobDetail("GET /slow", Double.NaN, null, 0, 5),
                        "2.000000 0.020000 " + new JobDetail("POST /quick", Double.NaN, null, 0, 3));
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
        traefik.jsonl;      '"DownstreamStatus":200';           '"DownstreamStatus":0'
        traefik-clf.log;    '" 200 ';                           '" 0 '
        caddy-compose.log;  '"status":200';                     '"status":0'
        envoy.log;          '"GET /item/100 HTTP/1.1" 200';     '"- - -" 0'
        istio.log;          '"GET /item/100 HTTP/1.1" 200';     '"- - -" 0'
        envoy.jsonl;        '"response_code":200';              '"response_code":0'
        """)
    void aConnectionWithoutAStatusIsNoJob(String file, String status, String none) {
        ParsedTrace log = read(text(file).replaceFirst(status, none));
        assertThat(log.trace().jobs()).isEqualTo(11);
        assertThat(log.notes()).anyMatch(note -> note.contains("1 line with the status 0"));
    }

    @Test
    void uwsgiMayLogMicrosecondsAndSendFiles() {
        String edited = text("uwsgi.log")
                .replaceFirst("20 msecs", "20000 micros")
                .replaceFirst("150 msecs", "150 msecs via sendfile()");
        assertThat(edited).contains("micros", "sendfile");
        assertThat(jobs(read(edited).trace()))
                .isEqualTo(jobs(read(text("uwsgi.log")).trace()));
    }

    @Test
    void theUnitOfTimeTakenDependsOnWhoWroteIt() {
        String log =
                "#Fields: date time s-ip cs-uri cs(User-Agent) %s\n#Software: %s\n2026-01-01 10:00:00 10.0.0.1 /a \"b \"\"c\"\"\" %s\n";
        for (String text : List.of(
                log.formatted("time-taken", "Apache Tomcat/9.0.80", "3.000"),
                log.formatted("time-taken", "Apache Tomcat/11.0.2", "3"),
                log.formatted("time-taken-ms", "Apache Tomcat/11.0.2", "3000"),
                log.formatted("time-taken time-taken-fracsec", "Apache Tomcat/11.0.2", "2 3.000"),
                log.formatted("time-taken", "Microsoft Internet Information Services 10.0", "3000"))) {
            assertThat(jobs(read(text).trace()))
                    .as(text)
                    .containsExactly("0.000000 3.000000 " + new JobDetail("/a", Double.NaN, "10.0.0.1", 0, 0));
        }
        assertThatThrownBy(() -> read(log.formatted("time-taken", "Unknown", "3")))
                .hasMessageContaining("unit: is needed");
        assertThatThrownBy(() -> read(log.formatted("time-taken", "Apache Tomcat/11.0.2", "0")))
                .hasMessageContainingAll("whole seconds", "time-taken-ms");
    }

    @Test
    void bytesDoNotStandInForADurationOfAnUnusualName() {
        assertThatThrownBy(
                        () -> read(
                                "{\"ts\":1767261600,\"reply\":{\"status\":200,\"size\":9},\"agent\":\"a\",\"latencies\":{\"app\":20}}"))
                .hasMessageContaining("of: 'latencies.app', ")
                .hasMessageNotContaining("agent");
    }
}
