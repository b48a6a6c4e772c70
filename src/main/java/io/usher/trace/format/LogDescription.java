package io.usher.trace.format;

import io.usher.trace.cell.DateParser;
import io.usher.trace.cell.NumberParser;
import io.usher.trace.line.SkippedLineException;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What one program's log means: which columns play which role, their units, and which of its records are jobs. */
final class LogDescription {
    private final String name;
    private final Map<ColumnRole, String> roles = new EnumMap<>(ColumnRole.class);
    private final Map<String, Double> units = new HashMap<>();
    private @Nullable LogFormat layout;
    private UnaryOperator<LogFormat> joining = UnaryOperator.identity();
    private Predicate<LogFormat> condition = format -> true;
    private List<String> signature = List.of();
    private Predicate<LogFormat.Row> isJob = row -> true;
    private String otherRecords = "";

    LogDescription(String name) {
        this.name = name;
    }

    /** For a log whose lines follow this {@link TemplateFormat template}. */
    LogDescription lines(String template) {
        return lines(new TemplateFormat(template));
    }

    LogDescription lines(LogFormat format) {
        layout = format;
        return this;
    }

    /** For a log with {@link TwoLineFormat two lines} to a request. */
    LogDescription inTwoLines(String starting, String ending, String... key) {
        joining = format -> new TwoLineFormat(format, starting, ending, List.of(key));
        return this;
    }

    /** For a W3C log whose #Software line matches this. */
    LogDescription writtenBy(String software) {
        condition = format -> format instanceof W3cFormat log && log.software().matches(software);
        return this;
    }

    /** For a log that names its own columns, and is known by having these. */
    LogDescription having(String... columns) {
        signature = List.of(columns);
        return this;
    }

    LogDescription with(ColumnRole role, String expression) {
        roles.put(role, expression);
        return this;
    }

    LogDescription unit(double seconds, String... columns) {
        Stream.of(columns).forEach(column -> units.put(column, seconds));
        return this;
    }

    /** @param others what the other records have, to continue "lines with" */
    LogDescription jobsAre(Predicate<LogFormat.Row> test, String others) {
        isJob = test;
        otherRecords = others;
        return this;
    }

    /**
     * The format, if it has a template and most of the lines that match it have a date, and numbers for their
     * durations.
     */
    Optional<LogFormat> matching(List<String> sample) {
        return Optional.ofNullable(layout)
                .map(joining)
                .filter(lines -> {
                    List<LogFormat.Row> rows = lines.rows(sample);
                    return 2
                                    * rows.stream()
                                            .filter(row -> plausible(lines, row))
                                            .count()
                            > rows.size();
                })
                .map(Described::new);
    }

    private boolean plausible(LogFormat lines, LogFormat.Row row) {
        return units.keySet().stream().map(row::cell).allMatch(cell -> cell.equals("-") || NumberParser.isNumber(cell))
                && lines.columns().stream().map(row::cell).anyMatch(DateParser::isDate)
                && Stream.of(roles.getOrDefault(ColumnRole.TIME, "").split(" [+-] "))
                        .noneMatch(column -> lines.columns().contains(column)
                                && row.cell(column).isEmpty());
    }

    /** The format with this meaning, if it has the columns that this log is known by. */
    Optional<LogFormat> naming(LogFormat columns) {
        if (signature.isEmpty() || !condition.test(columns)) {
            return Optional.empty();
        }
        if (Set.copyOf(columns.columns()).containsAll(signature)) {
            return Optional.of(new Described(joining.apply(columns)));
        }
        // A header that has been retyped is weaker evidence, so it must have every column that has a role, too.
        List<String> wanted = Stream.concat(
                        signature.stream(), roles.values().stream().flatMap(sum -> Stream.of(sum.split(" [+-] "))))
                .distinct()
                .toList();
        return RespelledFormat.of(columns, wanted).map(joining).map(Described::new);
    }

    private final class Described implements ForwardingFormat {
        private final LogFormat cells;

        Described(LogFormat cells) {
            this.cells = cells;
        }

        @Override
        public String name() {
            return name;
        }

        @Override
        public LogFormat cells() {
            return cells;
        }

        @Override
        public Optional<String> column(ColumnRole role) {
            return Optional.ofNullable(roles.get(role)).or(() -> cells.column(role));
        }

        @Override
        public OptionalDouble unit(String column) {
            Double seconds = units.get(column);
            return seconds == null ? cells.unit(column) : OptionalDouble.of(seconds);
        }

        @Override
        public boolean accessLog() {
            return true;
        }

        @Override
        public Row adapt(Row row) {
            if (!isJob.test(row)) {
                throw SkippedLineException.stray(otherRecords, "");
            }
            return row;
        }
    }
}
