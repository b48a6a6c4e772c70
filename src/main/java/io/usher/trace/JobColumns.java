package io.usher.trace;

import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import io.usher.trace.cell.KnownColumnNames;
import io.usher.trace.cell.NumberParser;
import io.usher.trace.cell.TimeUnits;
import io.usher.trace.column.ColumnDetector;
import io.usher.trace.column.ColumnExpression;
import io.usher.trace.column.ColumnReader;
import io.usher.trace.column.DetailColumns;
import io.usher.trace.format.ColumnRole;
import io.usher.trace.format.LogFormat;
import io.usher.trace.format.LogFormats;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** One file's format, and the columns in it that give each job. It refuses what it could misread. */
final class JobColumns {
    final LogFormat format;
    final DetailColumns details;
    private final TraceOptions options;
    private final List<LogFormat.Row> rows;
    private final ColumnExpression time;
    private final ColumnExpression size;
    final List<ColumnReader> timeCells;
    final List<ColumnReader> sizeCells;
    final List<ColumnReader> waitCells;

    JobColumns(List<String> sample, TraceOptions options) {
        this.options = options;
        format = LogFormats.detect(sample, options.logFormat());
        List<String> columns = format.columns();
        rows = format.rows(sample);
        ColumnDetector detector = new ColumnDetector(format, rows);
        try {
            size = options.size() == null ? detector.size() : ColumnExpression.parse("size", options.size(), columns);
            time = options.time() == null ? detector.time() : ColumnExpression.parse("time", options.time(), columns);
        } catch (InvalidInputException unclear) {
            boolean unnamed =
                    columns.stream().filter(KnownColumnNames::known).count() == 0 || columns.contains("column1");
            throw unnamed
                    ? new InvalidInputException(
                            unclear.field(),
                            unclear.reason() + ". " + LogFormats.firstLine(sample),
                            unclear.fix() + ". Or " + LogFormats.HOW_TO_DESCRIBE)
                    : unclear;
        }
        if (time.terms().isEmpty()) {
            throw new InvalidInputException(
                    "time", "names no column", "Use one of: " + MessageText.printable(MessageText.list(columns)));
        }
        timeCells = readers(time, term -> term.weight() > 0 ? ColumnReader.Use.ARRIVAL : ColumnReader.Use.AMOUNT);
        sizeCells = readers(size);
        waitCells = detector.declared(ColumnRole.WAIT).map(this::readers).orElse(List.of());
        details = DetailColumns.of(detector, columns, options.route(), options.requestSize(), options.serverColumn());
        if (size.terms().size() == 1) {
            requireUsableUnit(size.terms().get(0).column(), sizeCells.get(0));
        }
    }

    private void requireUsableUnit(String column, ColumnReader cells) {
        String example = rows.stream()
                .map(row -> row.cell(column))
                .filter(NumberParser::isNumber)
                .findFirst()
                .orElse(null);
        if (example != null && unitAssumed() && !cells.fractionsOfSeconds()) {
            throw new InvalidInputException(
                    "unit",
                    "is needed, since " + MessageText.quote(column) + " holds numbers with no unit, such as "
                            + MessageText.quote(example),
                    "Give s, ms, us or ns"
                            + (format.columns().contains("time_local")
                                    ? ". nginx's $request_time is s. %D is us in Apache and from Tomcat 10 on, and ms before that. If the field is no duration, name another with --size"
                                    : ""));
        }
        if (example != null && options.size() == null && format.accessLog() && cells.roundedToNothing()) {
            throw new InvalidInputException(
                    "size",
                    "cannot be " + MessageText.quote(column) + ", which is in whole seconds, and 0 for most requests",
                    "Log a finer duration, such as time-taken-ms in Tomcat, or %D in place of %T");
        }
    }

    private List<ColumnReader> readers(ColumnExpression amount) {
        return readers(amount, term -> amount.isSpan() ? ColumnReader.Use.END_OF_SPAN : ColumnReader.Use.AMOUNT);
    }

    private List<ColumnReader> readers(ColumnExpression sum, Function<ColumnExpression.Term, ColumnReader.Use> use) {
        return sum.terms().stream()
                .map(term -> new ColumnReader(
                        term,
                        use.apply(term),
                        options.unit() != null && size.has(term.column())
                                ? TimeUnits.of(options.unit())
                                : format.unit(term.column()),
                        format,
                        rows))
                .toList();
    }

    double constantSize() {
        return size.constant();
    }

    /** The seconds that are taken off every time in this file. It is 0 unless the times are on the calendar. */
    double origin() {
        return timeCells.stream().mapToDouble(ColumnReader::origin).sum();
    }

    /** Whether the sizes are bytes or the like, which give no load by themselves. */
    boolean sizesAreCounts() {
        return size.terms().size() == 1
                && sizeCells.get(0).unitless()
                && (KnownColumnNames.isCount(size.terms().get(0).column())
                        || (format.accessLog()
                                && KnownColumnNames.key(size.terms().get(0).column())
                                        .equals("size")
                                && options.logFormat() == null));
    }

    /** Whether the sizes are durations that may have been spent partly in a queue. */
    boolean sizesAreLogged() {
        return !sizesAreCounts()
                && (size.isSpan()
                        || format.accessLog()
                        || size.terms().stream()
                                .anyMatch(term -> KnownColumnNames.isDuration(term.column())
                                        || format.unit(term.column()).isPresent()));
    }

    /**
     * Beside times that are bare numbers too, a duration is in their unit, whatever that is. Beside real times it needs
     * one.
     */
    private boolean unitAssumed() {
        return sizesAreLogged()
                && size.terms().size() == 1
                && sizeCells.get(0).unitless()
                && !timeCells.get(0).unitless();
    }

    TraceReading reading() {
        String unit = sizesAreCounts()
                ? "a count, not a time"
                : sizeCells.isEmpty()
                        ? "seconds"
                        : sizeCells.get(0).unitless()
                                ? "no unit given, so taken as seconds"
                                : sizeCells.get(0).unitName();
        return new TraceReading(
                format.name(),
                time.toString(),
                size.toString(),
                unit,
                details.route(),
                details.requestSize(),
                details.server());
    }

    /** What was assumed of the units. Those of a web server's log are fixed by its format. */
    Stream<String> notes() {
        return Stream.concat(
                Stream.concat(timeCells.stream(), sizeCells.stream())
                        .flatMap(cells -> cells.note().stream())
                        .filter(note -> !format.accessLog()),
                Stream.of(MessageText.quote(size.toString())
                                + " has no unit, and is taken as seconds. If that is wrong, give --unit.")
                        .filter(note -> unitAssumed()));
    }
}
