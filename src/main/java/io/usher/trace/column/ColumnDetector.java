package io.usher.trace.column;

import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import io.usher.trace.cell.DateParser;
import io.usher.trace.cell.KnownColumnNames;
import io.usher.trace.format.HaproxyLogFormat;
import io.usher.trace.format.LogFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Works out which columns hold the time and the size of a job, when the user has not said. */
public final class ColumnDetector {
    /** nginx and Caddy write a line, and its time, when the request ends. */
    private static final Set<String> ENDS = Set.of("time_local", "time_iso8601", "msec");

    private ColumnDetector() {}

    public static ColumnExpression size(LogFormat format) {
        List<String> columns = format.columns();
        if (unnamedPair(columns)) {
            return ColumnExpression.of(columns.get(1));
        }
        if (format instanceof HaproxyLogFormat) {
            return ColumnExpression.of("Tr");
        }
        boolean plain = columns.stream().anyMatch("time"::equalsIgnoreCase)
                && columns.stream().anyMatch("size"::equalsIgnoreCase);
        return ColumnExpression.of(first(
                        plain
                                ? KnownColumnNames.AMOUNTS
                                : Stream.concat(KnownColumnNames.DURATIONS.stream(), KnownColumnNames.AMOUNTS.stream())
                                        .toList(),
                        columns,
                        "size")
                .orElseThrow(() -> unclear("size", "no column is plainly the size of a job", columns)));
    }

    public static ColumnExpression time(LogFormat format, List<LogFormat.Row> sample) {
        List<String> columns = format.columns();
        if (unnamedPair(columns)) {
            return ColumnExpression.of(columns.get(0));
        }
        List<String> dated = columns.stream()
                .filter(column -> mostly(sample, column, DateParser::isDate))
                .toList();
        String time = first(KnownColumnNames.TIMES, columns, "time")
                .or(() -> dated.size() == 1 ? Optional.of(dated.get(0)) : Optional.empty())
                .orElseThrow(() -> unclear("time", "no column is plainly the time of arrival", columns));
        if (ENDS.contains(time) && columns.contains("request_time")) {
            return ColumnExpression.of(time).plus(-1, "request_time");
        }
        if (time.equals("ts") && columns.containsAll(List.of("duration", "request.uri"))) {
            return ColumnExpression.of(time).plus(-1, "duration");
        }
        boolean clockAlone = mostly(sample, time, cell -> cell.matches("\\d\\d?:\\d\\d.*") && cell.length() < 19);
        return dated.stream()
                .filter(column -> clockAlone && KnownColumnNames.key(column).matches(".*(date|day)"))
                .findFirst()
                .map(date -> ColumnExpression.of(date).plus(1, time))
                .orElse(ColumnExpression.of(time));
    }

    private static boolean unnamedPair(List<String> columns) {
        return columns.equals(List.of("column1", "column2"));
    }

    private static boolean mostly(List<LogFormat.Row> sample, String column, Predicate<String> test) {
        return 2 * sample.stream().map(row -> row.cell(column)).filter(test).count() > sample.size();
    }

    private static Optional<String> first(List<Set<String>> tiers, List<String> columns, String field) {
        for (Set<String> tier : tiers) {
            List<String> found = columns.stream()
                    .filter(column ->
                            tier.contains(KnownColumnNames.key(column.replaceFirst(" \\(column \\d+\\)$", ""))))
                    .toList();
            List<String> outer =
                    found.stream().filter(column -> !column.contains(".")).toList();
            if (found.size() > 1 && outer.size() != 1) {
                throw unclear(field, "several columns could be the " + field, found);
            }
            if (!found.isEmpty()) {
                return Optional.of(found.size() == 1 ? found.get(0) : outer.get(0));
            }
        }
        return Optional.empty();
    }

    private static InvalidInputException unclear(String field, String reason, List<String> columns) {
        return new InvalidInputException(
                field,
                "is needed, since " + reason,
                "Name one, or a weighted sum, of: "
                        + MessageText.list(
                                columns.stream().map(MessageText::quote).toList()));
    }
}
