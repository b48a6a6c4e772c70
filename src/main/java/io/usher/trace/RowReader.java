package io.usher.trace;

import io.usher.trace.format.LogFormat;
import io.usher.trace.line.LineReader;
import io.usher.trace.line.SkippedLineException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** Splits a file's lines into rows. That is half the work of reading, so another thread does it, one batch ahead. */
final class RowReader {
    /** A batch has about this many characters, which take a few milliseconds to split. */
    private static final int BATCH = 1 << 17;

    private final LineReader lines;
    private final LogFormat format;

    /** @param row throws a {@link SkippedLineException} if the line is no record */
    record Line(int number, Supplier<LogFormat.Row> row) {}

    RowReader(LineReader lines, LogFormat format) {
        this.lines = lines;
        this.format = format;
    }

    void forEach(Consumer<Line> action) throws IOException {
        try {
            for (List<Line> batch = batch(); !batch.isEmpty(); ) {
                CompletableFuture<List<Line>> next = CompletableFuture.supplyAsync(this::batch);
                batch.forEach(action);
                batch = next.join();
            }
        } catch (CompletionException | UncheckedIOException failure) {
            throw ExceptionUtils.asRuntimeException(
                    failure.getCause() instanceof UncheckedIOException wrapped
                            ? wrapped.getCause()
                            : failure.getCause());
        }
    }

    private List<Line> batch() {
        List<Line> batch = new ArrayList<>();
        try {
            for (int characters = 0; characters < BATCH; ) {
                String line = lines.next();
                if (line == null) {
                    break;
                }
                if (!line.isBlank()) {
                    batch.add(split(line, lines.number()));
                    characters += line.length();
                }
            }
            return batch;
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
    }

    private Line split(String line, int number) throws IOException {
        try {
            LogFormat.Row row = format.row(line, lines);
            return new Line(number, () -> row);
        } catch (SkippedLineException skip) {
            return new Line(number, () -> {
                throw skip;
            });
        }
    }
}
