package io.usher.trace.column;

import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import io.usher.trace.cell.DateParser;
import io.usher.trace.cell.KnownColumnNames;
import io.usher.trace.cell.NumberParser;
import io.usher.trace.format.ColumnRole;
import io.usher.trace.format.LogFormat;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/** Works out which columns play which role, where neither the user nor the format says. */
public final class ColumnDetector {
    private final LogFormat format;
    private final List<String> columns;
    private final List<LogFormat.Row> sample;

    public ColumnDetector(LogFormat format, List<LogFormat.Row> sample) {
        this.format = format;
        this.sample = sample;
        columns = format.columns();
    }

    public ColumnExpression size() {
        if (unnamedPair()) {
            return ColumnExpression.of(columns.get(1));
        }
        boolean plain = !format.accessLog()
                && columns.stream().anyMatch("time"::equalsIgnoreCase)
                && columns.stream().anyMatch("size"::equalsIgnoreCase);
        return declared(ColumnRole.SIZE)
                .or(() -> (plain ? Optional.<String>empty() : only(KnownColumnNames.DURATIONS, "size"))
                        .or(() -> plain || !hasLikelyDuration()
                                ? only(KnownColumnNames.AMOUNTS, "size")
                                : Optional.empty())
                        .map(ColumnExpression::of))
                .orElseThrow(() -> unclear("size", "no column is plainly the size of a job", amounts()));
    }

    /**
     * A web server writes a line when its request ends, so the duration is taken off a time that is not named as a
     * start.
     */
    public ColumnExpression time() {
        if (unnamedPair()) {
            return ColumnExpression.of(columns.get(0));
        }
        return declared(ColumnRole.TIME).orElseGet(() -> {
            List<String> dated = columns.stream()
                    .filter(column -> mostly(column, DateParser::isDate))
                    .toList();
            String time = only(KnownColumnNames.TIMES, "time")
                    .or(() -> dated.size() == 1 ? Optional.of(dated.get(0)) : Optional.empty())
                    .orElseThrow(() -> unclear("time", "no column is plainly the time of arrival", columns));
            boolean clockAlone = mostly(time, cell -> cell.matches("\\d\\d?:\\d\\d.*") && cell.length() < 19);
            ColumnExpression stamp = dated.stream()
                    .filter(column -> clockAlone && KnownColumnNames.key(column).matches(".*(date|day)"))
                    .findFirst()
                    .map(date -> ColumnExpression.of(date).plus(1, time))
                    .orElse(ColumnExpression.of(time));
            boolean atEnd = !KnownColumnNames.isStart(time)
                    && (format.accessLog() || (columns.contains("request_time") && !time.equals("time")));
            return atEnd
                    ? candidates(KnownColumnNames.DURATIONS).stream()
                            .findFirst()
                            .map(duration -> stamp.plus(-1, duration))
                            .orElse(stamp)
                    : stamp;
        });
    }

    /** The format's sum for this role, if the file has every column in it. */
    public Optional<ColumnExpression> declared(ColumnRole role) {
        try {
            return format.column(role).map(sum -> ColumnExpression.parse("", sum, columns));
        } catch (InvalidInputException notLogged) {
            return Optional.empty();
        }
    }

    /** The column in a role that a trace can do without. The report names it, so the likeliest is taken. */
    public Optional<String> optional(ColumnRole role, List<Set<String>> names) {
        return format.column(role)
                .filter(column -> filled(column) > 0)
                .or(() -> candidates(names).stream()
                        .filter(column -> filled(column) > 0)
                        .findFirst());
    }

    /** The columns that hold numbers, with those first that may be durations. */
    private List<String> amounts() {
        List<String> numeric = columns.stream()
                .filter(column -> mostly(column, cell -> NumberParser.isNumber(cell) || DateParser.isDate(cell)))
                .sorted(Comparator.comparing(column -> !KnownColumnNames.suggestsDuration(column)))
                .toList();
        return numeric.isEmpty() ? columns : numeric;
    }

    /** In a web server's log, the bytes of a reply must not stand in for a duration that has an unusual name. */
    private boolean hasLikelyDuration() {
        return format.accessLog() && amounts().stream().anyMatch(KnownColumnNames::suggestsDuration);
    }

    private boolean unnamedPair() {
        return columns.equals(List.of("column1", "column2"));
    }

    private boolean mostly(String column, Predicate<String> test) {
        return 2 * sample.stream().map(row -> row.cell(column)).filter(test).count() > sample.size();
    }

    private long filled(String column) {
        return columns.contains(column)
                ? sample.stream()
                        .filter(row -> !ColumnReader.isBlank(row.cell(column)))
                        .count()
                : 0;
    }

    private Optional<String> only(List<Set<String>> tiers, String field) {
        List<String> found = candidates(tiers);
        List<String> outer =
                found.stream().filter(column -> !column.contains(".")).toList();
        if (found.size() > 1 && outer.size() != 1) {
            throw unclear(field, "several columns could be the " + field, found);
        }
        return (found.size() > 1 ? outer : found).stream().findFirst();
    }

    /** The columns with the surest names. One that is filled far less often than another is passed over. */
    private List<String> candidates(List<Set<String>> tiers) {
        List<List<String>> named = tiers.stream()
                .map(tier -> columns.stream()
                        .filter(column ->
                                tier.contains(KnownColumnNames.key(column.replaceFirst(" \\(column \\d+\\)$", ""))))
                        .toList())
                .toList();
        long most = named.stream()
                .flatMap(List::stream)
                .mapToLong(this::filled)
                .max()
                .orElse(0);
        return named.stream()
                .map(tier -> tier.stream()
                        .filter(column -> 2 * filled(column) >= most)
                        .toList())
                .filter(tier -> !tier.isEmpty())
                .findFirst()
                .orElse(List.of());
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
