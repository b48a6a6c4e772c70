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
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What one program's log means: which columns play which role, their units, and which of its records are jobs. */
final class LogDescription {
    private final String name;
    private final Map<ColumnRole, String> roles = new EnumMap<>(ColumnRole.class);
    private final Map<String, Double> units = new HashMap<>();
    private @Nullable LogFormat layout;
    private List<String> signature = List.of();
    private Predicate<LogFormat.Row> isJob = row -> true;
    private String otherRecords = "";

    LogDescription(String name) {
        this.name = name;
    }

    /** For a log whose lines follow this {@link TemplateFormat template}. */
    LogDescription lines(String template) {
        layout = new TemplateFormat(template);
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
                && lines.columns().stream().map(row::cell).anyMatch(DateParser::isDate);
    }

    /** The format with this meaning, if it has the columns that this log is known by. */
    Optional<LogFormat> naming(LogFormat columns) {
        if (signature.isEmpty()) {
            return Optional.empty();
        }
        if (Set.copyOf(columns.columns()).containsAll(signature)) {
            return Optional.of(new Described(columns));
        }
        // A header that has been retyped is weaker evidence, so it must have every column that has a role, too.
        List<String> wanted = Stream.concat(
                        signature.stream(), roles.values().stream().flatMap(sum -> Stream.of(sum.split(" [+-] "))))
                .distinct()
                .toList();
        return RespelledFormat.of(columns, wanted).map(Described::new);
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
