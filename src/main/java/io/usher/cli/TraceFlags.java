package io.usher.cli;

import io.usher.trace.ParsedTrace;
import io.usher.trace.TraceOptions;
import io.usher.trace.TraceReader;
import io.usher.trace.cell.DateOrder;
import io.usher.trace.cell.DecimalMark;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say how to read a trace. */
final class TraceFlags {
    static final String FORMATS =
            "CSV, TSV, JSON Lines, SWF, or an nginx or HAProxy log, gzipped or not; - for the standard input.";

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
            description = "Scatter jobs within the tick of a coarse clock (default: in nginx logs).")
    @Nullable
    Boolean spread;

    TraceOptions options() {
        return new TraceOptions(time, size, dateOrder, decimal, spread);
    }

    ParsedTrace read(Terminal terminal, Path file) {
        return terminal.read(file, stream -> TraceReader.read(stream, options()));
    }
}
