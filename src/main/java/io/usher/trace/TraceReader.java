package io.usher.trace;

import io.usher.document.FileErrors;
import io.usher.model.text.MessageText;
import io.usher.model.text.SignificantDigits;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import io.usher.trace.cell.AmbiguityResolver;
import io.usher.trace.cell.DateOrder;
import io.usher.trace.cell.DecimalMark;
import io.usher.trace.cell.MidnightRollover;
import io.usher.trace.cell.TwoReadingColumn;
import io.usher.trace.column.ColumnReader;
import io.usher.trace.format.LogFormat;
import io.usher.trace.line.ConcatenatedFiles;
import io.usher.trace.line.LineReader;
import io.usher.trace.line.SkippedLineException;
import io.usher.trace.line.SkippedLineReport;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Reads traces or logs of one kind as one trace, each in one pass. It tells what it skipped and assumed. */
public final class TraceReader {
    public static final String QUEUEING_NOTE =
            "A logged duration may include time spent in a queue. It is taken as pure work here, which overstates the load.";

    /** Equal routes, servers and details share their memory, up to this many of them. */
    private static final int MOST_SHARED = 100_000;

    /** Less than any clock resolves, and more than the rounding error in a sum of durations. */
    private static final double SMALLEST_DIFFERENCE = 1e-10;

    private final TraceOptions options;
    private final AmbiguityResolver<DateOrder> orders;
    private final TwoReadingColumn times = new TwoReadingColumn();
    private final TwoReadingColumn sizes = new TwoReadingColumn();
    private final List<JobDetail> details = new ArrayList<>();
    private final Map<JobDetail, JobDetail> shared = new HashMap<>();
    private final ArrivalSorter sorter = new ArrivalSorter();
    private final MidnightRollover rollover = new MidnightRollover();
    private final List<JobColumns> files = new ArrayList<>();
    private final List<String> notes = new ArrayList<>();
    private boolean fractions;
    private AmbiguityResolver<DecimalMark> marks = new AmbiguityResolver<>("decimal", List.of(DecimalMark.POINT));

    public TraceReader(TraceOptions options) {
        this.options = options;
        orders = new AmbiguityResolver<>(
                "dateOrder", options.dateOrder() == null ? List.of(DateOrder.values()) : List.of(options.dateOrder()));
    }

    /** @throws InvalidInputException if the stream cannot be read, holds no jobs, or is ambiguous */
    public static ParsedTrace read(InputStream in, TraceOptions options) {
        return new TraceReader(options).add(in, "").finish();
    }

    /** @param name what notes call the file; empty if it is the only one */
    public TraceReader add(InputStream in, String name) {
        String prefix = name.isEmpty() ? "" : MessageText.printable(name) + ": ";
        try {
            ConcatenatedFiles parts = new ConcatenatedFiles(in);
            int before = files.size();
            for (InputStream part = parts.next(); part != null; part = parts.next()) {
                LineReader lines = new LineReader(part);
                if (lines.skipBlanks()) {
                    add(lines).forEach(note -> notes.add(prefix + note));
                }
            }
            if (files.size() == before) {
                notes.add(prefix + "The file is empty.");
            }
            return this;
        } catch (IOException error) {
            throw new InvalidInputException("", "it cannot be read: " + FileErrors.reason(error), "Check the file");
        }
    }

    /** Returns the notes on what was skipped. */
    private List<String> add(LineReader lines) throws IOException {
        JobColumns file = new JobColumns(lines.sample(), options);
        if (files.isEmpty()) {
            marks = new AmbiguityResolver<>(
                    "decimal", options.decimal() == null ? file.format.marks() : List.of(options.decimal()));
        } else {
            requireSameKind(files.get(0), file);
        }
        files.add(file);
        double offset = file.origin() - files.get(0).origin();
        int before = times.size();
        SkippedLineReport skipped = new SkippedLineReport();
        new RowReader(lines, file.format).forEach(line -> {
            try {
                add(file, line.row().get(), line.number(), offset);
            } catch (SkippedLineException skip) {
                skipped.add(skip, line.number());
            }
        });
        skipped.requireFewFor(times.size() - before);
        return skipped.notes();
    }

    private void requireSameKind(JobColumns first, JobColumns next) {
        if (!first.format.marks().equals(next.format.marks())
                || first.sizesAreCounts() != next.sizesAreCounts()
                || (first.origin() == 0) != (next.origin() == 0)) {
            throw new InvalidInputException(
                    "", "it is " + kind(next) + ", but what came before is " + kind(first), "Give logs of one kind");
        }
        if (!first.reading().equals(next.reading())) {
            notes.add("A later part is " + kind(next) + ".");
        }
        if (first.origin() == 0) {
            notes.add("The files' times are not dates, so they are taken to count from the same moment.");
        }
    }

    private static String kind(JobColumns file) {
        TraceReading reading = file.reading();
        return reading.format() + " with time = " + reading.time() + " and size = " + reading.size();
    }

    private void add(JobColumns file, LogFormat.Row row, int line, double offset) {
        file.details.requireWork(row);
        double[] when = {offset, offset};
        double[] before = new double[2];
        double[] work = {file.constantSize(), file.constantSize()};
        file.timeCells.forEach(cells -> cells.add(row, line, marks, orders, cells.subtracted() ? before : when));
        file.sizeCells.forEach(cells -> cells.add(row, line, marks, orders, work));

        if (!(Math.min(work[0], work[1]) >= (file.sizeCells.size() > 1 ? SMALLEST_DIFFERENCE : Limits.SMALLEST))) {
            throw SkippedLineException.stray("a size of 0 or less", "");
        }
        if (!(Math.max(work[0], work[1]) <= Limits.LARGEST
                && Math.abs(when[0] + before[0]) + Math.abs(when[1] + before[1]) <= Limits.LARGEST)) {
            throw SkippedLineException.damaged("a number over " + SignificantDigits.format(Limits.LARGEST), "");
        }
        if (times.size() == Limits.SIMULATED_JOBS) {
            throw new InvalidInputException("", "it has over " + Limits.SIMULATED_JOBS + " jobs", "Give a part of it");
        }
        double days = file.timeCells.size() == 1 && file.timeCells.get(0).clockAlone() ? rollover.passedBy(when[0]) : 0;
        sorter.stamped(when[0] + days);
        fractions |= Math.abs(when[0] - Math.rint(when[0])) > 1e-6;
        Arrays.setAll(when, way -> when[way] + days + before[way]);
        times.add(when);
        sizes.add(work);
        JobDetail detail = new JobDetail(
                file.details.route(row),
                file.details.requestSize(row),
                file.details.server(row),
                queued(file, row, line),
                file.details.statusClass(row));
        details.add(
                shared.size() < MOST_SHARED
                        ? shared.computeIfAbsent(detail, same -> same)
                        : shared.getOrDefault(detail, detail));
    }

    private double queued(JobColumns file, LogFormat.Row row, int line) {
        if (file.waitCells.isEmpty()) {
            return 0;
        }
        double[] wait = new double[2];
        return SkippedLineException.unless(() -> {
                    file.waitCells.forEach(cells -> cells.add(row, line, marks, orders, wait));
                    return Math.max(0, Math.min(Limits.LARGEST, wait[0]));
                })
                .orElse(0.0);
    }

    /** The jobs of all the files, in order of time. */
    public ParsedTrace finish() {
        if (files.isEmpty()) {
            throw new InvalidInputException("", "the file is empty", "Give one job per line");
        }
        JobColumns first = files.get(0);
        int mark = mark();
        boolean dated = files.stream().flatMap(file -> file.timeCells.stream()).anyMatch(ColumnReader::dated);
        boolean spans = first.sizeCells.stream().anyMatch(ColumnReader::dated);
        int order = orders.settled().orElseGet(() -> {
            if (times.sameGaps() && sizes.sameGaps()) {
                return 0;
            }
            throw orders.unsettled();
        });
        SkippedLineReport outliers = new SkippedLineReport();
        Trace trace = sorter.order(
                times.take(dated ? order : mark),
                sizes.take(spans ? order : mark),
                details.toArray(JobDetail[]::new),
                options.spread(),
                first.format.accessLog(),
                outliers,
                notes);
        List<String> report = Stream.of(
                        Stream.of(first.reading().describe(trace.jobs())),
                        first.notes(),
                        notes.stream(),
                        outliers.notes().stream(),
                        Stream.of(QUEUEING_NOTE).filter(note -> first.sizesAreLogged()))
                .flatMap(some -> some)
                .distinct()
                .toList();
        return new ParsedTrace(
                trace, first.reading(), first.sizesAreCounts(), first.origin() != 0 && !fractions, report);
    }

    /** Where nothing settles it, a point is taken as one, except beside semicolons. */
    private int mark() {
        return marks.settled().orElseGet(() -> {
            if (marks.example().contains(",") || files.get(0).format.marks().get(0) != DecimalMark.POINT) {
                throw marks.unsettled();
            }
            notes.add("The point in " + MessageText.quote(marks.example())
                    + " is taken as a decimal point. If it groups thousands, set the decimal option to comma.");
            return 0;
        });
    }
}
