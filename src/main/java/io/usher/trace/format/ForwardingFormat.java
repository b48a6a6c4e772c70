package io.usher.trace.format;

import io.usher.trace.cell.DecimalMark;
import io.usher.trace.line.LineReader;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/** A format that is another one in all that it does not override, and that has a say in each of its rows. */
interface ForwardingFormat extends LogFormat {
    LogFormat cells();

    /** What becomes of a row of the other format. */
    default Row adapt(Row row) {
        return row;
    }

    @Override
    default String name() {
        return cells().name();
    }

    @Override
    default List<String> columns() {
        return cells().columns();
    }

    @Override
    default Row row(String line) {
        return adapt(cells().row(line));
    }

    @Override
    default Row row(String line, LineReader rest) throws IOException {
        return adapt(cells().row(line, rest));
    }

    @Override
    default OptionalDouble unit(String column) {
        return cells().unit(column);
    }

    @Override
    default Optional<String> column(ColumnRole role) {
        return cells().column(role);
    }

    @Override
    default List<DecimalMark> marks() {
        return cells().marks();
    }

    @Override
    default boolean accessLog() {
        return cells().accessLog();
    }
}
