package io.usher.cli;

import io.usher.trace.ParsedTrace;
import io.usher.trace.TraceOptions;
import io.usher.trace.TraceReader;
import io.usher.trace.cell.DateOrder;
import io.usher.trace.cell.DecimalMark;
import io.usher.value.table.Progress;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say how to read a trace. */
final class TraceFlags {
    static final String FORMATS =
            "Access logs, tables or JSON, gzipped or not; - for the standard input. The format is detected.";

    @Option(
            names = "--time",
            paramLabel = "COLUMN",
            description = "The arrival times, or a sum such as 'end - duration'.")
    @Nullable
    String time;

    @Option(names = "--size", paramLabel = "EXPR", description = "The sizes: a column or a weighted sum of columns.")
    @Nullable
    String size;

    @Option(
            names = "--date-order",
            paramLabel = "ORDER",
            description = "For dates like 01/02/2024: ${COMPLETION-CANDIDATES}.")
    @Nullable
    DateOrder dateOrder;

    @Option(names = "--decimal", paramLabel = "MARK", description = "For numbers like 1,234: ${COMPLETION-CANDIDATES}.")
    @Nullable
    DecimalMark decimal;

    @Option(
            names = "--spread",
            negatable = true,
            description = "Scatter jobs within the tick of a coarse clock (default: in access logs).")
    @Nullable
    Boolean spread;

    @Option(
            names = "--unit",
            paramLabel = "UNIT",
            description = "The unit of the sizes, where the log does not tell: s, ms, us or ns.")
    @Nullable
    String unit;

    @Option(names = "--route", paramLabel = "COLUMN", description = "Each job's route or class, or none.")
    @Nullable
    String route;

    @Option(names = "--request-size", paramLabel = "COLUMN", description = "The bytes in each request, or none.")
    @Nullable
    String requestSize;

    @Option(names = "--server-column", paramLabel = "COLUMN", description = "The server that did each job.")
    @Nullable
    String serverColumn;

    @Option(
            names = "--log-format",
            paramLabel = "TEMPLATE",
            description =
                    "A line of a log that is not detected, with a $name for each field, as in nginx's log_format.")
    @Nullable
    String logFormat;

    TraceOptions options() {
        return new TraceOptions(
                time, size, dateOrder, decimal, spread, unit, route, requestSize, serverColumn, logFormat);
    }

    /** A file that is named twice, as overlapping globs do, is read once. */
    ParsedTrace read(Terminal terminal, List<Path> given) {
        List<Path> files = given.stream().map(Path::normalize).distinct().toList();
        TraceReader reader = new TraceReader(options());
        return terminal.withProgressIfSlow("Reading", context -> {
            for (Path file : files) {
                Progress progress = context.progress().share(1.0 / files.size());
                terminal.read(
                        file,
                        stream -> reader.add(
                                new ProgressInputStream(stream, file.toFile().length(), progress),
                                files.size() == 1 ? "" : file.toString()));
            }
            return files.size() == 1 ? terminal.about(files.get(0), reader::finish) : reader.finish();
        });
    }
}
