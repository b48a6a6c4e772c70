package io.usher.cli;

import io.usher.document.AtomicFiles;
import io.usher.document.Documents;
import io.usher.document.FileErrors;
import io.usher.document.JacksonMappers;
import io.usher.document.MalformedDocumentException;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import io.usher.value.table.BuildContext;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;

/** A command's streams. Results go to {@code out}, and all else to {@code err}. */
record Terminal(InputStream in, PrintStream out, PrintStream err) {

    private static final long REDRAW_MILLIS = 200;
    private static final long PATIENCE_MILLIS = 1500;

    /** Runs the work with a progress bar. */
    <T> T withProgress(String title, Function<BuildContext, T> work) {
        return withProgress(title, REDRAW_MILLIS, true, work);
    }

    /** The same for a step that is mostly too quick to mention. */
    <T> T withProgressIfSlow(String title, Function<BuildContext, T> work) {
        return withProgress(title, PATIENCE_MILLIS, false, work);
    }

    @SuppressWarnings({"SystemConsoleNull", "FutureReturnValueIgnored"}) // Drawing ends with its executor.
    private <T> T withProgress(String title, long delay, boolean always, Function<BuildContext, T> work) {
        BuildContext context = new BuildContext();
        ProgressBar bar = new ProgressBar(err, title, System.console() != null);
        ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
        timer.scheduleWithFixedDelay(
                () -> bar.draw(context.progress().done()), delay, REDRAW_MILLIS, TimeUnit.MILLISECONDS);
        try {
            T result = work.apply(context);
            if (always || bar.begun()) {
                bar.draw(1);
            }
            return result;
        } finally {
            timer.shutdownNow();
            bar.end();
        }
    }

    /** Reads a file, or the standard input for "-". A fault in it is named with the file. */
    <T> T read(Path file, Reading<T> reading) {
        try (InputStream stream = file.toString().equals("-") ? in : Files.newInputStream(file)) {
            return reading.from(stream);
        } catch (IOException error) {
            throw new InvalidInputException(
                    "",
                    MessageText.printable(file.toString()) + " cannot be read: " + FileErrors.reason(error),
                    "Check the path");
        } catch (MalformedDocumentException malformed) {
            throw in(file, malformed.fault());
        } catch (InvalidInputException fault) {
            throw named(file, fault);
        }
    }

    /** Runs a step whose faults are those of a file. */
    <T> T about(Path file, Supplier<T> step) {
        try {
            return step.get();
        } catch (InvalidInputException fault) {
            throw named(file, fault);
        }
    }

    private static InvalidInputException named(Path file, InvalidInputException fault) {
        return fault.field().isEmpty() ? in(file, fault) : fault;
    }

    SystemDefinition readSystem(Path file) {
        return read(file, stream -> {
            try {
                return Documents.read(Documents.bytes(stream), file.toString(), SystemDefinition.class);
            } catch (InvalidInputException fault) {
                throw new InvalidInputException(
                                "", (fault.field().isEmpty() ? "" : fault.field() + ": ") + fault.reason(), fault.fix())
                        .atLine(fault.line());
            }
        });
    }

    private static InvalidInputException in(Path file, InvalidInputException fault) {
        return new InvalidInputException(
                "",
                MessageText.printable(file.toString()) + (fault.line() > 0 ? ", line " + fault.line() : "") + ": "
                        + fault.reason(),
                fault.fix());
    }

    /** Refuses, before any long work, an output that cannot be written or that is the input. */
    static void requireWritable(String option, Path output, List<Path> inputs) {
        Path file = output.toAbsolutePath().normalize();
        try {
            for (Path input : inputs) {
                if (Files.isDirectory(file)
                        || (Files.exists(file) && Files.exists(input) && Files.isSameFile(file, input))) {
                    throw new InvalidInputException(
                            option,
                            MessageText.quote(output.toString()) + " is a directory or the trace itself",
                            "Name another file");
                }
            }
            Files.createDirectories(file.getParent());
        } catch (IOException error) {
            throw unwritable(option, output, error);
        }
    }

    static void write(String option, Path file, byte[] content) {
        try {
            AtomicFiles.write(file.toAbsolutePath(), content);
        } catch (IOException error) {
            throw unwritable(option, file, error);
        }
    }

    private static InvalidInputException unwritable(String option, Path file, IOException error) {
        return new InvalidInputException(
                option,
                MessageText.quote(file.toString()) + " cannot be written: " + FileErrors.reason(error),
                "Check the path");
    }

    void printJson(Object value) {
        out.writeBytes(JacksonMappers.JSON.writerWithDefaultPrettyPrinter().writeValueAsBytes(value));
        out.println();
    }

    @FunctionalInterface
    interface Reading<T> {
        T from(InputStream stream) throws IOException;
    }
}
