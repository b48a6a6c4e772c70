package io.usher.trace.line;

import static java.util.Objects.requireNonNull;

import java.util.Optional;
import java.util.function.Supplier;

/** Why a line gives no job. */
public final class SkippedLineException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** Whether the line was meant as a job, so that many like it show a misreading. */
    public final boolean damaged;

    final String value;

    private SkippedLineException(String reason, boolean damaged, String value) {
        super(reason, null, false, false);
        this.damaged = damaged;
        this.value = value;
    }

    /** @param reason continues "lines with" */
    public static SkippedLineException stray(String reason, String value) {
        return new SkippedLineException(reason, false, value);
    }

    /** A header or the like, which nobody needs to hear of. */
    public static SkippedLineException quiet() {
        return stray("", "");
    }

    public static SkippedLineException damaged(String reason, String value) {
        return new SkippedLineException(reason, true, value);
    }

    public static <T> Optional<T> unless(Supplier<T> reading) {
        try {
            return Optional.of(reading.get());
        } catch (SkippedLineException skipped) {
            return Optional.empty();
        }
    }

    String reason() {
        return requireNonNull(getMessage());
    }
}
