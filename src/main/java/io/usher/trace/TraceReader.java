package io.usher.trace;

import io.usher.document.FileErrors;
import io.usher.model.text.MessageText;
import io.usher.model.text.SignificantDigits;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import io.usher.trace.cell.AmbiguityResolver;
import io.usher.trace.cell.DateOrder;
import io.usher.trace.cell.DecimalMark;
import io.usher.trace.cell.KnownColumnNames;
import io.usher.trace.cell.MidnightRollover;
import io.usher.trace.cell.TwoReadingColumn;
import io.usher.trace.column.ColumnDetector;
import io.usher.trace.column.ColumnExpression;
import io.usher.trace.column.ColumnReader;
import io.usher.trace.format.DelimitedFormat;
import io.usher.trace.format.HaproxyLogFormat;
import io.usher.trace.format.JsonLinesFormat;
import io.usher.trace.format.LogFormat;
import io.usher.trace.format.NginxLogFormat;
import io.usher.trace.format.StandardWorkloadFormat;
import io.usher.trace.line.LineReader;
import io.usher.trace.line.SkippedLineException;
import io.usher.trace.line.SkippedLineReport;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.zip.ZipException;

/** Reads a trace or a log in one pass. It tells what it skipped and assumed, and refuses what it could misread. */
public final class TraceReader {
    private final TraceOptions options;
    private final LogFormat format;
    private final ColumnExpression time;
    private final ColumnExpression size;
    private final List<ColumnReader> timeCells;
    private final List<ColumnReader> sizeCells;
    private final AmbiguityResolver<DecimalMark> marks;
    private final AmbiguityResolver<DateOrder> orders;
    private final TwoReadingColumn times = new TwoReadingColumn();
    private final TwoReadingColumn sizes = new TwoReadingColumn();
    private final ArrivalSorter sorter = new ArrivalSorter();
    private final SkippedLineReport skipped = new SkippedLineReport();
    private final List<String> notes = new ArrayList<>();
    private final MidnightRollover rollover = new MidnightRollover();

    private TraceReader(List<String> sample, TraceOptions options) {
        this.options = options;
        format = detect(sample);
        List<LogFormat.Row> rows = format.rows(sample);
        size = options.size() == null
                ? ColumnDetector.size(format)
                : ColumnExpression.parse("size", options.size(), format.columns());
        time = options.time() == null
                ? ColumnDetector.time(format, rows)
                : ColumnExpression.parse("time", options.time(), format.columns());
        if (time.terms().isEmpty()) {
            throw new InvalidInputException(
                    "time",
                    "names no column",
                    "Use one of: " + MessageText.printable(MessageText.list(format.columns())));
        }
        timeCells = time.terms().stream()
                .map(term -> new ColumnReader(
                        term, term.weight() > 0 ? ColumnReader.Use.ARRIVAL : ColumnReader.Use.AMOUNT, format, rows))
                .toList();
        sizeCells = size.terms().stream()
                .map(term -> new ColumnReader(
                        term, size.isSpan() ? ColumnReader.Use.END_OF_SPAN : ColumnReader.Use.AMOUNT, format, rows))
                .toList();
        marks = new AmbiguityResolver<>(
                "decimal", options.decimal() == null ? format.marks() : List.of(options.decimal()));
        orders = new AmbiguityResolver<>(
                "dateOrder", options.dateOrder() == null ? List.of(DateOrder.values()) : List.of(options.dateOrder()));
    }

    /** @throws InvalidInputException if the stream cannot be read, holds no jobs, or is ambiguous */
    public static ParsedTrace read(InputStream in, TraceOptions options) {
        try {
            LineReader lines = new LineReader(in);
            return new TraceReader(lines.sample(), options).read(lines);
        } catch (EOFException | ZipException damaged) {
            throw new InvalidInputException(
                    "", "the gzip data is damaged or cut short", "Copy or compress the file again");
        } catch (IOException error) {
            throw new InvalidInputException("", "it cannot be read: " + FileErrors.reason(error), "Check the file");
        }
    }

    private static LogFormat detect(List<String> sample) {
        String first = sample.stream()
                .filter(line -> !line.isBlank())
                .findFirst()
                .orElseThrow(() -> new InvalidInputException("", "the file is empty", "Give one job per line"));
        return JsonLinesFormat.detect(sample)
                .or(() -> HaproxyLogFormat.detect(sample))
                .or(() -> NginxLogFormat.detect(sample))
                .or(() -> StandardWorkloadFormat.detect(sample))
                .or(() -> first.strip().matches("(?s)[\\[{]\\s*([{\"].*)?")
                        ? Optional.empty()
                        : DelimitedFormat.detect(sample))
                .orElseThrow(
                        () -> new InvalidInputException(
                                "",
                                "no jobs are found in the lines that start with " + MessageText.quote(first),
                                "Give one job per line, with a time and a size: CSV, TSV, JSON Lines, SWF, or an nginx or HAProxy log"));
    }

    private ParsedTrace read(LineReader lines) throws IOException {
        for (String line = lines.next(); line != null; line = lines.next()) {
            int number = lines.number();
            try {
                if (!line.isBlank()) {
                    add(format.row(line, lines), number);
                }
            } catch (SkippedLineException skip) {
                skipped.add(skip, number);
            }
        }
        skipped.requireFewFor(times.size());
        int mark = mark();
        boolean dated = timeCells.stream().anyMatch(ColumnReader::dated);
        boolean spans = sizeCells.stream().anyMatch(ColumnReader::dated);
        int order = orders.settled().orElseGet(() -> {
            if (times.sameGaps() && sizes.sameGaps()) {
                return 0;
            }
            throw orders.unsettled();
        });
        Trace trace = sorter.order(
                times.take(dated ? order : mark),
                sizes.take(spans ? order : mark),
                options.spread(),
                format.accessLog(),
                skipped,
                notes);
        boolean counts = size.terms().size() == 1
                && !size.terms().get(0).weighted()
                && KnownColumnNames.isCount(size.terms().get(0).column());
        return new ParsedTrace(trace, counts, report(trace));
    }

    private void add(LogFormat.Row row, int line) {
        double[] when = new double[2];
        double[] before = new double[2];
        double[] work = {size.constant(), size.constant()};
        timeCells.forEach(cells -> cells.add(row, line, marks, orders, cells.subtracted() ? before : when));
        sizeCells.forEach(cells -> cells.add(row, line, marks, orders, work));
        if (!(Math.min(work[0], work[1]) >= Limits.SMALLEST)) {
            throw SkippedLineException.stray("a size of 0 or less", "");
        }
        if (!(Math.max(work[0], work[1]) <= Limits.LARGEST
                && Math.abs(when[0] + before[0]) + Math.abs(when[1] + before[1]) <= Limits.LARGEST)) {
            throw SkippedLineException.damaged("a number over " + SignificantDigits.format(Limits.LARGEST), "");
        }
        if (when[0] == -1 && format instanceof StandardWorkloadFormat) {
            throw SkippedLineException.stray("no time", "");
        }
        if (times.size() == Limits.SIMULATED_JOBS) {
            throw new InvalidInputException("", "it has over " + Limits.SIMULATED_JOBS + " jobs", "Give a part of it");
        }
        double days = timeCells.size() == 1 && timeCells.get(0).clockAlone() ? rollover.passedBy(when[0]) : 0;
        sorter.stamped(when[0] + days);
        Arrays.setAll(when, way -> when[way] + days + before[way]);
        times.add(when);
        sizes.add(work);
    }

    /** Where nothing settles it, a point is taken as one, except beside semicolons. */
    private int mark() {
        return marks.settled().orElseGet(() -> {
            if (marks.example().contains(",") || format.marks().get(0) != DecimalMark.POINT) {
                throw marks.unsettled();
            }
            notes.add("The point in " + MessageText.quote(marks.example())
                    + " is taken as a decimal point. If it groups thousands, set the decimal option to comma.");
            return 0;
        });
    }

    private List<String> report(Trace trace) {
        List<String> report = new ArrayList<>();
        report.add("Read " + MessageText.count(trace.jobs(), "job") + " from " + format.name() + ": time = " + time
                + ", size = " + size + ".");
        Stream.concat(timeCells.stream(), sizeCells.stream())
                .flatMap(cells -> cells.note().stream())
                .distinct()
                .forEach(report::add);
        report.addAll(skipped.notes());
        report.addAll(notes);
        if (size.isSpan()
                || size.terms().stream()
                        .anyMatch(term -> KnownColumnNames.isDuration(term.column())
                                || format.unit(term.column()).isPresent())) {
            report.add(
                    "A logged duration may include time spent in a queue. It is taken as pure work here, which overstates the load.");
        }
        return report;
    }
}
