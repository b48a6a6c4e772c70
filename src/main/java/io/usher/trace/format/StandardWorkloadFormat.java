package io.usher.trace.format;

import io.usher.trace.cell.NumberParser;
import io.usher.trace.line.SkippedLineException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.regex.Pattern;

/**
 * The Standard Workload Format of the Parallel Workloads Archive: 18 numbers a line, and comments after a semicolon.
 */
final class StandardWorkloadFormat implements LogFormat {
    private static final List<String> COLUMNS = List.of(
            "job submit_time wait_time run_time processors cpu_time memory requested_processors requested_time requested_memory status user group executable queue partition preceding_job think_time"
                    .split(" "));
    private static final Pattern SPACES = Pattern.compile("\\s+");

    static Optional<LogFormat> detect(List<String> sample) {
        StandardWorkloadFormat swf = new StandardWorkloadFormat();
        long records = swf.rows(sample).stream()
                .filter(row -> COLUMNS.stream().map(row::cell).allMatch(NumberParser::isNumber))
                .count();
        boolean headed = swf.rows(sample).stream()
                .anyMatch(row -> COLUMNS.stream().map(row::cell).noneMatch(NumberParser::isNumber));
        return !headed
                        && 2 * records
                                > sample.stream()
                                        .filter(line ->
                                                !line.isBlank() && !line.strip().startsWith(";"))
                                        .count()
                ? Optional.of(swf)
                : Optional.empty();
    }

    @Override
    public String name() {
        return "the Standard Workload Format";
    }

    @Override
    public List<String> columns() {
        return COLUMNS;
    }

    @Override
    public OptionalDouble unit(String column) {
        return column.endsWith("_time") ? OptionalDouble.of(1) : OptionalDouble.empty();
    }

    @Override
    public Optional<String> column(ColumnRole role) {
        return Optional.of("user").filter(user -> role == ColumnRole.ROUTE);
    }

    @Override
    public Row row(String line) {
        if (line.strip().startsWith(";")) {
            throw SkippedLineException.quiet();
        }
        String[] cells = SPACES.split(line.strip(), -1);
        if (cells.length != COLUMNS.size()) {
            throw SkippedLineException.damaged("other than " + COLUMNS.size() + " fields", line);
        }
        if (cells[1].equals("-1")) {
            throw SkippedLineException.stray("no time", "");
        }
        return column -> cells[COLUMNS.indexOf(column)];
    }
}
