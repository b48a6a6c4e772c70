package io.usher.trace.format;

import io.usher.trace.line.SkippedLineException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** HAProxy's HTTP log. Its time is a request's start, and Tr is the server's time to its response, in milliseconds. */
public final class HaproxyLogFormat implements LogFormat {
    private static final List<String> COLUMNS = List.of("time", "TR", "Tw", "Tc", "Tr", "Ta", "status", "bytes");
    private static final Pattern RECORD = Pattern.compile(
            "\\[(\\d\\d/\\w{3}/\\d{4}:[\\d:.]{8,20})] \\S{1,200} \\S{1,400} (-?\\d++)/(-?\\d++)/(-?\\d++)/(-?\\d++)/\\+?(-?\\d++) (-?\\d++) \\+?(\\d++)");

    public static Optional<LogFormat> detect(List<String> sample) {
        return Optional.<LogFormat>of(new HaproxyLogFormat())
                .filter(log -> !log.rows(sample).isEmpty());
    }

    @Override
    public String name() {
        return "HAProxy's HTTP log";
    }

    @Override
    public List<String> columns() {
        return COLUMNS;
    }

    @Override
    public OptionalDouble unit(String column) {
        return column.startsWith("T") ? OptionalDouble.of(1e-3) : OptionalDouble.empty();
    }

    @Override
    public Row row(String line) {
        Matcher record = RECORD.matcher(line);
        if (!record.find()) {
            throw SkippedLineException.stray("no request", line);
        }
        return column -> record.group(COLUMNS.indexOf(column) + 1);
    }
}
