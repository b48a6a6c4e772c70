package io.usher.trace;

import static io.usher.testing.NumberAssertions.assertClose;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;

import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import io.usher.trace.cell.DateOrder;
import io.usher.trace.cell.DecimalMark;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TraceReaderTest {
    private static final String CLEAN = "time,size\n0,2\n1.5,0.25\n1.5,1234.5\n60,3\n";

    private static ParsedTrace read(byte[] bytes, TraceOptions options) {
        return TraceReader.read(new ByteArrayInputStream(bytes), options);
    }

    private static ParsedTrace read(String text) {
        return read(text.getBytes(UTF_8), TraceOptions.DETECT);
    }

    private static ParsedTrace read(String text, String time, String size) {
        return read(text.getBytes(UTF_8), new TraceOptions(time, size, null, null, false));
    }

    /** Each job's time and size in turn. */
    private static void assertJobs(ParsedTrace file, double... expected) {
        Trace trace = file.trace();
        assertThat(IntStream.range(0, trace.jobs())
                        .boxed()
                        .flatMapToDouble(job -> DoubleStream.of(trace.time(job), trace.size(job)))
                        .toArray())
                .containsExactly(expected, within(1e-9));
    }

    private static void assertClean(ParsedTrace file) {
        assertJobs(file, 0, 2, 1.5, 0.25, 1.5, 1234.5, 60, 3);
    }

    private static void assertRefused(Runnable reading, String... words) {
        assertThatThrownBy(reading::run)
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContainingAll(words);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                CLEAN,
                "\uFEFFTime , SIZE\r\n0 , 2\r\n1.5,0.25\r\n\r\n,\r\n1.5,1234.5\r\n60,3",
                "time,size\r0,2\r1.5,.25\r1.5,1.2345e3\r60,3\r",
                "sep=;\nExport of 2024\n\ntime;size;\n0;2;\n1,5;0,25;\n1,5;1.234,5;\n60;3;\n",
                "Report,,\nid,time,size\n1,0,2\n2,\"1,5\",\"0,25\"\n3,\"1,5\",\"1 234,5\"\n4,60,3\nTotal,,1239\n",
                "size\tnote\ttime\n2\ta, b\t0\n0.25\t\t1.5\n1,234.5\tx\t1.5\n3\t\t60\n",
                "# time size\n  0   2\n1.5 0.25\n# half way\n1.5 1234.5\n60 3\n",
                "0,2\n1.5,0.25\n1.5,1234.5\n60,3\n",
                "time|size\n60|3\n1.5|0.25\n0|2\ntime|size\n1.5|1234.5\n",
                "time,size,text\n0,2,\"a\n\"\"b\"\",c\"\n1.5,0.25,\"x; 1; 2\"\n1.5,1234.5\n60,3,\n",
                "arrival_ms,Duration (ms)\n0,2000\n1500,250\n1500,1234500\n60000,3000\n",
                "t,latency\n0,2s\n1.5,250ms\n1.5,1234.5 s\n60,3000000µs\n",
                "date,time,size\n2024-02-28,23:59:30,2\n2024-02-28,23:59:31.5,0.25\n2024-02-28,23:59:31.5,1234.5\n2024-02-29,00:00:30,3\n",
                "time,size\n23:59:30,2\n23:59:31.5,0.25\n23:59:31.5,1234.5\n00:00:30,3\n",
                "when size\n2024-02-28 10:00:00 2\n2024-02-28 10:00:01.5 0.25\n2024-02-28 10:00:01.5 1234.5\n2024-02-28 10:01:00 3\n",
                "{\"time\": 0, \"job\": {\"size\": 2}}\nstarting\n{\"time\": 1.5, \"job\": {\"size\": \"0.25\"}, \"tags\": [1]}\n{\"time\": 1.5, \"job\": {\"size\": 1234.5}}\n{\"time\": 60, \"job\": {\"size\": 3}}",
                "[\n{\"time\":0,\"size\":2},\n{\"time\":1.5,\"size\":0.25},\n{\"time\":1.5,\"size\":1234.5},\n{\"time\":60,\"size\":3}\n]"
            })
    void aTableAsPeopleSaveItGivesTheSameJobs(String text) {
        assertClean(read(text));
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-16", "UTF-16LE", "UTF-16BE", "x-UTF-16LE-BOM", "windows-1252"})
    void inAnyEncodingAndGzipped(String charset) throws IOException {
        byte[] bytes = ("Données\n" + CLEAN).getBytes(charset);
        assertClean(read(bytes, TraceOptions.DETECT));
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(bytes);
        }
        assertClean(read(packed.toByteArray(), TraceOptions.DETECT));
        assertRefused(
                () -> read(Arrays.copyOf(packed.toByteArray(), packed.size() - 12), TraceOptions.DETECT), "cut short");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            2023-11-16 23:59:59.9799600|2023-11-17 00:00:01.0000001|1.0200401
            2023-11-16T23:59:59Z|2023-11-17T01:00:00.5+01:00|1.5
            2023/11/16 23:59|2023/11/17 0:01|120
            16.11.2023 23:59:59,5|17.11.2023 00:00:01|1.5
            11/16/23 11:59:59 PM|11/17/23 12:00:01 AM|2
            01/02/2024 10:00:00|01/02/2024 10:00:07|7
            12/01/2024 23:59:59|13/01/2024 00:00:00|1
            16/Nov/2023:23:59:59 -0700|17/Nov/2023:07:00:00 +0000|1
            Thu, 16 Nov 2023 23:59:59 GMT|Fri, 17 Nov 2023 00:00:03 GMT|4
            Thu Nov 16 23:59:59 UTC 2023|November 17th, 2023 at 12:00:01 am|2
            2023-11-16 15:00:00 PST|2023-11-16 23:00:09 UTC|9
            Nov  6 23:59:59|Nov  7 00:00:00|1
            20231116235959|20231117T000001Z|2
            1700179199.0000001|1700179200.5|1.4999999
            1700179199000|1700179200500|1.5
            1700179199000000|1700179200500001|1.500001
            1700179199000000000|1700179199000000001|1e-9""")
    void timesInTheirCommonSpellings(String first, String second, double gap) {
        assertClose(
                read("time\tsize\n" + first + "\t1\n" + second + "\t1\n")
                        .trace()
                        .time(1),
                gap,
                1e-12);
    }

    @Test
    void whatIsAmbiguousTakesAnOption() {
        byte[] dates = "time,size\n01/02/2024 10:00,1\n02/02/2024 10:00,1\n".getBytes(UTF_8);
        assertRefused(() -> read(dates, TraceOptions.DETECT), "line 2", "dateOrder", "'01/02/2024 10:00'");
        assertJobs(read(dates, new TraceOptions(null, null, DateOrder.DAY_FIRST, null, null)), 0, 1, 86_400, 1);
        byte[] numbers = "time;size\n0;1,234\n5;7\n".getBytes(UTF_8);
        assertRefused(() -> read(numbers, TraceOptions.DETECT), "decimal", "'1,234'");
        assertJobs(read(numbers, new TraceOptions(null, null, null, DecimalMark.POINT, null)), 0, 1234, 5, 7);
        assertRefused(() -> read("time;size\n0;1.234\n5;7\n"), "decimal");
        assertRefused(() -> read("time,size\n45246.76185,1\n45246.76186,1\n"), "86400*time");
        assertRefused(() -> read("time,duration,latency\n0,1,2\n"), "size", "'duration', 'latency'");
        assertRefused(() -> read("a,b,size\n0,1,2\n"), "time", "'a', 'b'");
    }

    @Test
    void whatIsSkippedIsReported() {
        ParsedTrace file = read("time,size\n0,1\n1,0\n2,-1\noops\n3,abc\n4,\n5,1,2\n6,\"2\n7,2\n");
        assertJobs(file, 0, 1, 7, 2);
        assertThat(String.join("\n", file.notes()))
                .contains(
                        "2 lines with a size of 0 or less (first at line 3)",
                        "no record (line 5: 'oops')",
                        "unreadable size in 'size' (line 6: 'abc')",
                        "no 'size' (line 7)",
                        "more than the table's 2 cells (line 8",
                        "quotes that do not pair (line 9");
    }

    @Test
    void aFaultyTimeDoesNotStretchTheTrace() {
        ParsedTrace file = read("time,size\n0,1\n"
                + IntStream.range(0, 50)
                        .mapToObj(i -> (1_700_000_000 + i) + ",1\n")
                        .collect(Collectors.joining()));
        assertThat(file.trace().time(49)).isEqualTo(49);
        assertThat(file.notes()).anyMatch(note -> note.contains("1 line with a time far from all the others"));
    }

    @Test
    void whatCannotBeATraceIsRefused() {
        assertRefused(() -> read(" \n"), "empty");
        assertRefused(() -> read("PK\3\4rest"), "workbook");
        assertRefused(() -> read("time,size\n"), "no jobs");
        assertRefused(() -> read("time,size\n1,0\n"), "0 jobs", "size of 0");
        assertRefused(() -> read("time,size\n0,1\n" + "1,5,2,5\n".repeat(30)), "cells");
        assertRefused(() -> read("x".repeat(Limits.TRACE_LINE + 1)), "line 1", "characters");
    }

    @Test
    void sizesAndTimesAreWeightedSums() {
        String text = "end,In Tokens,out-tokens,took_ms\n10,100,2,500\n12,300,4,3000\n";
        assertJobs(read(text, "end", "0.5 + in tokens/100 + 1e-1 * out-tokens"), 0, 1.7, 2, 3.9);
        assertJobs(read(text, "end - took_ms", "took_ms"), 0, 3, 0.5, 0.5);
        assertJobs(read(text, "end", "1*took_ms"), 0, 500, 2, 3000);
        assertJobs(read("start,end\n2024-01-01 10:00:00,2024-01-01 10:00:02.5\n", null, "end - start"), 0, 2.5);
        assertRefused(() -> read(text, "end", "2*tok_ms"), "Did you mean 'took_ms'");
        assertRefused(() -> read(text, "end", "end*took_ms"), "by a column");
        assertRefused(() -> read(text, "end", "end +"), "cannot be read");
        assertRefused(() -> read(text, "end", "end/0"), "out of range");
    }

    @Test
    void serverLogs() {
        String nginx =
                "10.0.0.1 - - [21/Dec/2026:10:00:%s +0000] \"GET /a?x=1.500 HTTP/1.1\" 200 512 \"-\" \"Mozilla/5.0 (X11; 1.250)\" %s\n";
        assertJobs(read(nginx.formatted("05", "0.250 0.200") + nginx.formatted("06", "2.000 1.900")), 0, 2, 0.75, 0.25);
        ParsedTrace keyed =
                read(nginx.formatted("05", "rt=0.250 urt=\"0.200\"") + nginx.formatted("07", "rt=1.000 urt=\"-\""));
        assertJobs(keyed, 0, 0.25, 1.25, 1);
        assertThat(keyed.notes()).anyMatch(note -> note.contains("may include time spent in a queue"));
        assertThat(read(nginx.formatted("05", "") + nginx.formatted("07", "")).sizesAreCounts())
                .isTrue();
        Trace spread = read(nginx.formatted("05", "0.010").repeat(50)
                        + nginx.formatted("06", "0.010").repeat(50))
                .trace();
        assertThat(spread.time(25)).isBetween(0.3, 0.7);

        String haproxy =
                "Feb  6 12:14:14 lb haproxy[14389]: 10.0.1.2:33317 [06/Feb/2009:12:14:%s] in~ pool/a 10/0/30/%s 200 2750 - - ---- 1/1/1/1/0 0/0 \"GET / HTTP/1.1\"\n";
        assertJobs(
                read("Proxy started.\n" + haproxy.formatted("14.655", "69/+109") + haproxy.formatted("15.000", "-1/900")
                        + haproxy.formatted("16.155", "5/45")),
                0,
                0.069,
                1.5,
                0.005);

        String caddy = "{\"level\":\"info\",\"ts\":%s,\"request\":{\"uri\":\"/\"},\"duration\":%s,\"size\":99}\n";
        assertJobs(read(caddy.formatted(1700000001.5, 0.5) + caddy.formatted(1700000003.25, 0.25)), 0, 0.5, 2, 0.25);

        String swf = " %d %d 5 %d 8 -1 -1 8 600 -1 1 3 1 -1 1 -1 -1 -1\n";
        assertJobs(
                read("; Version: 2.2\n;\n" + swf.formatted(1, 10, 300) + swf.formatted(2, 12, -1)
                        + swf.formatted(3, 40, 7)),
                0,
                300,
                30,
                7);
    }

    @Property(tries = 200, seed = "1")
    void anyTableReadsBackInOrderOfTime(@ForAll long seed) {
        Random random = new Random(seed);
        String separator = List.of(",", ";", "\t", " ").get(random.nextInt(4));
        boolean comma = !separator.equals(",") && random.nextBoolean();
        List<double[]> jobs = Stream.generate(
                        () -> new double[] {random.nextInt(20) / 4.0, (1 + random.nextInt(9999)) / 4.0})
                .limit(1 + random.nextInt(18))
                .toList();
        String text = jobs.stream()
                .map(job -> (job[0] + separator + job[1]).replace('.', comma ? ',' : '.'))
                .collect(Collectors.joining("\n", "time" + separator + "size\n", ""));
        List<double[]> sorted =
                jobs.stream().sorted(Comparator.comparingDouble(job -> job[0])).toList();
        assertJobs(
                read(text),
                sorted.stream()
                        .flatMapToDouble(job -> DoubleStream.of(job[0] - sorted.get(0)[0], job[1]))
                        .toArray());
    }

    private static final List<String> SEEDS = Stream.concat(
                    LogFormatsTest.samples(),
                    Stream.of(
                            CLEAN,
                            "date;time;took (ms)\n16.11.2023;23:59:59,5;1.234,5\n17.11.2023;11:00:01 PM CET;\"7\"\n",
                            "time,size\n1700179199000,1e3\n1700179199500,2ms\n",
                            "{\"ts\":\"2023-11-16T23:59:59+01:00\",\"a\":{\"duration\":1}}\n{\"ts\":\"Nov 6 1:02\",\"a\":{\"duration\":2}}\n",
                            "1 - - [21/Dec/2026:10:00:05 +0000] \"GET /\" 200 5 \"-\" rt=0.250 1700000000.123\n"
                                    .repeat(2),
                            "[06/Feb/2009:12:14:14.655] in pool/a 10/0/30/69/109 200 2750\n".repeat(2),
                            "; c\n1 10 5 300 8 -1 -1 8 600 -1 1 3 1 -1 1 -1 -1 -1\n".repeat(2)))
            .toList();

    /** Set the property fuzz.files for a longer run. */
    @Test
    void aDamagedFileGivesSoundJobsOrAnExplanation() {
        Random random = new Random(1);
        List<String> pieces = List.of(
                "\"",
                "\n",
                ",",
                ";",
                "\t",
                " ",
                ".",
                "-",
                ":",
                "/",
                "e",
                "9999999999",
                "e999",
                "{",
                "}",
                "[",
                "0",
                "\0",
                "é",
                "+",
                "*",
                "NaN",
                "Z");
        int read = 0;
        int files = Integer.getInteger("fuzz.files", 2000);
        for (int i = 0; i < files; i++) {
            StringBuilder text = new StringBuilder(SEEDS.get(i % SEEDS.size()));
            StringBuilder size = new StringBuilder("2*size + time/3");
            boolean expression = random.nextInt(8) == 0;
            for (int edits = 1 + random.nextInt(5); edits > 0; edits--) {
                StringBuilder target = expression ? size : text;
                int at = random.nextInt(target.length() + 1);
                target.replace(
                        at,
                        at + random.nextInt(3),
                        random.nextInt(4) == 0 ? "" : pieces.get(random.nextInt(pieces.size())));
            }
            Throwable failure = catchThrowable(() -> {
                Trace trace = read(text.toString(), null, expression ? size.toString() : null)
                        .trace();
                assertThat(IntStream.range(0, trace.jobs())
                                .mapToDouble(trace::time)
                                .toArray())
                        .isNotEmpty()
                        .isSorted()
                        .doesNotContain(Double.NaN, Double.POSITIVE_INFINITY);
                assertThat(IntStream.range(0, trace.jobs()).mapToDouble(trace::size))
                        .allMatch(work -> work > 0 && work <= Limits.LARGEST);
            });
            read += failure == null ? 1 : 0;
            if (failure != null) {
                assertThat(failure).as("%s with %s", text, size).isInstanceOf(InvalidInputException.class);
            }
        }
        assertThat(read).isGreaterThan(files / 4);
    }
}
