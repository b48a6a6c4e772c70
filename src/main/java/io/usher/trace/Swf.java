package io.usher.trace;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.regex.Pattern;

/** The Standard Workload Format of the Parallel Workloads Archive: 18 numbers a line, and comments after a semicolon. */
final class Swf implements Syntax {
    private static final List<String> COLUMNS = List.of(
            "job submit_time wait_time run_time processors cpu_time memory requested_processors requested_time requested_memory status user group executable queue partition preceding_job think_time"
                    .split(" "));
    private static final Pattern SPACES = Pattern.compile("\\s+");

    static Optional<Syntax> detect(List<String> sample) {
        Swf swf = new Swf();
        long records = swf.rows(sample).stream()
                .filter(row -> COLUMNS.stream().map(row::cell).allMatch(Numerals::isNumber))
                .count();
        boolean headed = swf.rows(sample).stream()
                .anyMatch(row -> COLUMNS.stream().map(row::cell).noneMatch(Numerals::isNumber));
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
    public Row row(String line) {
        if (line.strip().startsWith(";")) {
            throw Skip.quiet();
        }
        String[] cells = SPACES.split(line.strip(), -1);
        if (cells.length != COLUMNS.size()) {
            throw Skip.damaged("other than " + COLUMNS.size() + " fields", line);
        }
        return column -> cells[COLUMNS.indexOf(column)];
    }
}
