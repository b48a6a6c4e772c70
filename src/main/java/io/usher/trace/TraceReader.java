package io.usher.trace;

import io.usher.document.FileErrors;
import io.usher.model.InvalidInputException;
import io.usher.model.Limits;
import io.usher.model.Words;
import io.usher.simulation.workload.Trace;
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
    private final Syntax syntax;
    private final Sum time;
    private final Sum size;
    private final List<Cells> timeCells;
    private final List<Cells> sizeCells;
    private final Doubt<DecimalMark> marks;
    private final Doubt<DateOrder> orders;
    private final Series times = new Series();
    private final Series sizes = new Series();
    private final Timeline timeline = new Timeline();
    private final Skips skips = new Skips();
    private final List<String> notes = new ArrayList<>();
    private final Midnights midnights = new Midnights();

    private TraceReader(List<String> sample, TraceOptions options) {
        this.options = options;
        syntax = detect(sample);
        List<Syntax.Row> rows = syntax.rows(sample);
        size = options.size() == null ? ColumnNames.size(syntax) : Sum.parse("size", options.size(), syntax.columns());
        time = options.time() == null
                ? ColumnNames.time(syntax, rows)
                : Sum.parse("time", options.time(), syntax.columns());
        if (time.terms().isEmpty()) {
            throw new InvalidInputException(
                    "time", "names no column", "Use one of: " + Words.printable(Words.list(syntax.columns())));
        }
        timeCells = time.terms().stream()
                .map(term -> new Cells(term, term.weight() > 0 ? Cells.Use.ARRIVAL : Cells.Use.AMOUNT, syntax, rows))
                .toList();
        sizeCells = size.terms().stream()
                .map(term -> new Cells(term, size.isSpan() ? Cells.Use.END_OF_SPAN : Cells.Use.AMOUNT, syntax, rows))
                .toList();
        marks = new Doubt<>("decimal", options.decimal() == null ? syntax.marks() : List.of(options.decimal()));
        orders = new Doubt<>(
                "dateOrder", options.dateOrder() == null ? List.of(DateOrder.values()) : List.of(options.dateOrder()));
    }

    /** @throws InvalidInputException if the stream cannot be read, holds no jobs, or is ambiguous */
    public static TraceFile read(InputStream in, TraceOptions options) {
        try {
            Lines lines = new Lines(in);
            return new TraceReader(lines.sample(), options).read(lines);
        } catch (EOFException | ZipException damaged) {
            throw new InvalidInputException(
                    "", "the gzip data is damaged or cut short", "Copy or compress the file again");
        } catch (IOException error) {
            throw new InvalidInputException("", "it cannot be read: " + FileErrors.reason(error), "Check the file");
        }
    }

    private static Syntax detect(List<String> sample) {
        String first = sample.stream()
                .filter(line -> !line.isBlank())
                .findFirst()
                .orElseThrow(() -> new InvalidInputException("", "the file is empty", "Give one job per line"));
        return JsonLines.detect(sample)
                .or(() -> HaproxyLog.detect(sample))
                .or(() -> NginxLog.detect(sample))
                .or(() -> Swf.detect(sample))
                .or(() ->
                        first.strip().matches("(?s)[\\[{]\\s*([{\"].*)?") ? Optional.empty() : Delimited.detect(sample))
                .orElseThrow(
                        () -> new InvalidInputException(
                                "",
                                "no jobs are found in the lines that start with " + Words.quote(first),
                                "Give one job per line, with a time and a size: CSV, TSV, JSON Lines, SWF, or an nginx or HAProxy log"));
    }

    private TraceFile read(Lines lines) throws IOException {
        for (String line = lines.next(); line != null; line = lines.next()) {
            int number = lines.number();
            try {
                if (!line.isBlank()) {
                    add(syntax.row(line, lines), number);
                }
            } catch (Skip skip) {
                skips.add(skip, number);
            }
        }
        skips.requireFewFor(times.size());
        int mark = mark();
        boolean dated = timeCells.stream().anyMatch(Cells::dated);
        boolean spans = sizeCells.stream().anyMatch(Cells::dated);
        int order = orders.settled().orElseGet(() -> {
            if (times.sameGaps() && sizes.sameGaps()) {
                return 0;
            }
            throw orders.unsettled();
        });
        Trace trace = timeline.order(
                times.take(dated ? order : mark),
                sizes.take(spans ? order : mark),
                options.spread(),
                syntax.accessLog(),
                skips,
                notes);
        boolean counts = size.terms().size() == 1
                && !size.terms().get(0).weighted()
                && ColumnNames.isCount(size.terms().get(0).column());
        return new TraceFile(trace, counts, report(trace));
    }

    private void add(Syntax.Row row, int line) {
        double[] when = new double[2];
        double[] before = new double[2];
        double[] work = {size.constant(), size.constant()};
        timeCells.forEach(cells -> cells.add(row, line, marks, orders, cells.subtracted() ? before : when));
        sizeCells.forEach(cells -> cells.add(row, line, marks, orders, work));
        if (!(Math.min(work[0], work[1]) >= Limits.SMALLEST)) {
            throw Skip.stray("a size of 0 or less", "");
        }
        if (!(Math.max(work[0], work[1]) <= Limits.LARGEST
                && Math.abs(when[0] + before[0]) + Math.abs(when[1] + before[1]) <= Limits.LARGEST)) {
            throw Skip.damaged("a number over " + Words.number(Limits.LARGEST), "");
        }
        if (when[0] == -1 && syntax instanceof Swf) {
            throw Skip.stray("no time", "");
        }
        if (times.size() == Limits.SIMULATED_JOBS) {
            throw new InvalidInputException("", "it has over " + Limits.SIMULATED_JOBS + " jobs", "Give a part of it");
        }
        double days = timeCells.size() == 1 && timeCells.get(0).clockAlone() ? midnights.passedBy(when[0]) : 0;
        timeline.stamped(when[0] + days);
        Arrays.setAll(when, way -> when[way] + days + before[way]);
        times.add(when);
        sizes.add(work);
    }

    /** Where nothing settles it, a point is taken as one, except beside semicolons. */
    private int mark() {
        return marks.settled().orElseGet(() -> {
            if (marks.example().contains(",") || syntax.marks().get(0) != DecimalMark.POINT) {
                throw marks.unsettled();
            }
            notes.add("The point in " + Words.quote(marks.example())
                    + " is taken as a decimal point. If it groups thousands, set the decimal option to comma.");
            return 0;
        });
    }

    private List<String> report(Trace trace) {
        List<String> report = new ArrayList<>();
        report.add("Read " + Words.count(trace.jobs(), "job") + " from " + syntax.name() + ": time = " + time
                + ", size = " + size + ".");
        Stream.concat(timeCells.stream(), sizeCells.stream())
                .flatMap(cells -> cells.note().stream())
                .distinct()
                .forEach(report::add);
        report.addAll(skips.notes());
        report.addAll(notes);
        if (size.isSpan()
                || size.terms().stream()
                        .anyMatch(term -> ColumnNames.isDuration(term.column())
                                || syntax.unit(term.column()).isPresent())) {
            report.add(
                    "A logged duration may include time spent in a queue. It is taken as pure work here, which overstates the load.");
        }
        return report;
    }
}
