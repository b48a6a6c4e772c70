package io.usher.trace.format;

import io.usher.trace.cell.KnownColumnNames;
import io.usher.trace.line.LineReader;
import io.usher.trace.line.SkippedLineException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A log as a container runtime stores it: each line is inside Docker's JSON, or behind the prefix that Kubernetes
 * writes. Where the lines have no time of their own, the runtime's is taken.
 */
final class ContainerFormat implements ForwardingFormat {
    private static final String TIME = "time";
    private static final Pattern PREFIX = Pattern.compile("(\\S{20,40}) std(?:out|err) [FP] ");

    private final LogFormat cells;
    private final boolean addsTime;

    private record Line(String time, String text) {}

    ContainerFormat(LogFormat cells) {
        this.cells = cells;
        addsTime = cells.column(ColumnRole.TIME).isEmpty()
                && cells.columns().stream().noneMatch(KnownColumnNames::isTime);
    }

    /** The lines as their program wrote them, if most of these are wrapped. */
    static Optional<List<String>> unwrapped(List<String> sample) {
        List<String> inner = sample.stream()
                .flatMap(line -> SkippedLineException.unless(() -> unwrap(line)).stream())
                .map(Line::text)
                .toList();
        return 2L * inner.size()
                        > sample.stream().filter(line -> !line.isBlank()).count()
                ? Optional.of(inner)
                : Optional.empty();
    }

    private static Line unwrap(String line) {
        Matcher prefix = PREFIX.matcher(line);
        if (prefix.lookingAt()) {
            return new Line(prefix.group(1), line.substring(prefix.end()));
        }
        Map<String, String> record = JsonLinesFormat.cells(line);
        String text = record.get("log");
        if (text == null || !record.containsKey("stream")) {
            throw SkippedLineException.stray("no output of a container", line);
        }
        return new Line(record.getOrDefault(TIME, ""), text);
    }

    @Override
    public LogFormat cells() {
        return cells;
    }

    @Override
    public String name() {
        return cells.name() + ", from a container";
    }

    @Override
    public List<String> columns() {
        return addsTime
                ? Stream.concat(Stream.of(TIME), cells.columns().stream()).toList()
                : cells.columns();
    }

    @Override
    public Row row(String line) {
        Line inner = unwrap(line);
        Row row = cells.row(inner.text);
        return column -> addsTime && column.equals(TIME) ? inner.time : row.cell(column);
    }

    @Override
    public Row row(String line, LineReader rest) {
        return row(line);
    }
}
