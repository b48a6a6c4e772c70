package io.usher.trace.format;

import io.usher.trace.cell.DecimalMark;
import io.usher.trace.cell.TimeUnits;
import io.usher.trace.line.LineReader;
import io.usher.trace.line.SkippedLineException;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;

/** One file's format: how a line falls into named cells. */
public interface LogFormat {
    /** As a report names it. */
    String name();

    List<String> columns();

    /** @throws SkippedLineException if the line is not a record */
    Row row(String line);

    /** The same, for a format whose records may run on over the lines to come. */
    default Row row(String line, LineReader rest) throws IOException {
        return row(line);
    }

    /** Seconds per unit of a column's numbers, if the format or the column's name says. */
    default OptionalDouble unit(String column) {
        // These are nginx's variables, which turn up in files of any format.
        return column.equals("request_time") || column.equals("upstream_response_time")
                ? OptionalDouble.of(1)
                : TimeUnits.inName(column);
    }

    /** The column, or the sum of columns, that the format has in this role. Otherwise the columns' names decide. */
    default Optional<String> column(ColumnRole role) {
        return Optional.empty();
    }

    /** The marks that its numbers may use, the likelier first. */
    default List<DecimalMark> marks() {
        return List.of(DecimalMark.POINT);
    }

    /** Whether a web server wrote it, with a clock that is far coarser than its traffic may be. */
    default boolean accessLog() {
        return false;
    }

    @FunctionalInterface
    interface Row {
        /** Empty if the record has no such cell. */
        String cell(String column);

        /** A cell that holds a whole number, such as a status or a port, which some tools save as 200.0. */
        default String whole(String column) {
            String text = cell(column);
            return text.endsWith(".0") ? text.substring(0, text.length() - 2) : text;
        }

        static Row of(Map<String, String> cells) {
            return column -> cells.getOrDefault(column, "");
        }
    }

    /** The records among some lines. */
    default List<Row> rows(List<String> lines) {
        return lines.stream()
                .flatMap(line -> SkippedLineException.unless(() -> row(line)).stream())
                .toList();
    }
}
