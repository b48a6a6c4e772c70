package io.usher.trace.format;

import static java.util.Objects.requireNonNullElse;

import io.usher.trace.cell.KnownColumnNames;
import io.usher.trace.line.SkippedLineException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Lines of named fields: key:value between tabs, which is LTSV, or key=value between spaces, which is logfmt. */
record KeyValueFormat(String name, Pattern field, List<String> columns) implements LogFormat {
    private static final Pattern LTSV =
            Pattern.compile("(?:^|\\t)([A-Za-z][\\w.-]{0,63}):(?:\"([^\"\\t]*+)\"(?=\\t|$)|([^\\t]*+))");
    private static final Pattern LOGFMT = Pattern.compile("(?:^| )([A-Za-z][\\w.-]{0,63})=(?:\"([^\"]*+)\"|(\\S*+))");

    /** A time that a log collector has put before the fields, in ISO 8601 or as syslog writes it. */
    private static final Pattern STAMP = Pattern.compile(
            "\\d{4}-\\d\\d-\\d\\d[T ]\\d\\d:[\\d:.,]++(?:Z|[+-][\\d:]++)?|[A-Z][a-z]{2} +\\d\\d? [\\d:.]{8,}+");

    private static final int LEAST_FIELDS = 2;
    private static final int MOST_COLUMNS = 2000;

    /** An application's own output may lie between the records, so one line in ten is enough. */
    static Optional<LogFormat> detect(List<String> sample) {
        return Stream.of(new KeyValueFormat("LTSV", LTSV, List.of()), new KeyValueFormat("logfmt", LOGFMT, List.of()))
                .flatMap(format -> {
                    List<Map<String, String>> records = sample.stream()
                            .map(format::cells)
                            .filter(cells -> cells.size() >= LEAST_FIELDS)
                            .toList();
                    List<String> columns = records.stream()
                            .flatMap(cells -> cells.keySet().stream())
                            .distinct()
                            .limit(MOST_COLUMNS)
                            .toList();
                    boolean fits = 10 * records.size() >= sample.size()
                            && columns.stream()
                                            .filter(column ->
                                                    KnownColumnNames.known(column) || KnownColumnNames.isStatus(column))
                                            .count()
                                    >= 2
                            && DelimitedFormat.detect(sample)
                                    .filter(table -> table.columns().stream().anyMatch(KnownColumnNames::known))
                                    .isEmpty();
                    return fits
                            ? Stream.<LogFormat>of(new KeyValueFormat(format.name, format.field, columns))
                            : Stream.empty();
                })
                .findFirst();
    }

    @Override
    public boolean accessLog() {
        return columns.stream().anyMatch(KnownColumnNames::isStatus);
    }

    @Override
    public OptionalDouble unit(String column) {
        return column.equals("reqtime") || column.equals("apptime")
                ? OptionalDouble.of(1)
                : LogFormat.super.unit(column);
    }

    @Override
    public Row row(String line) {
        Map<String, String> cells = cells(line);
        if (cells.size() < LEAST_FIELDS) {
            throw SkippedLineException.stray("no record", line);
        }
        return Row.of(cells);
    }

    private Map<String, String> cells(String line) {
        Map<String, String> cells = new LinkedHashMap<>();
        Matcher pair = field.matcher(line.strip());
        int prefix = 0;
        while (pair.find()) {
            prefix = cells.isEmpty() ? pair.start() : prefix;
            cells.putIfAbsent(
                    pair.group(1),
                    requireNonNullElse(pair.group(2), pair.group(3)).strip());
        }
        Matcher stamp = STAMP.matcher(line.strip()).region(0, prefix);
        if (stamp.find()) {
            cells.putIfAbsent("time", stamp.group());
        }
        return cells;
    }
}
