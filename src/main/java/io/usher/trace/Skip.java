package io.usher.trace;

import static java.util.Objects.requireNonNull;

import java.util.Optional;
import java.util.function.Supplier;

/** Why a line gives no job. */
final class Skip extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** Whether the line was meant as a job, so that many like it show a misreading. */
    final boolean damaged;

    final String value;

    private Skip(String reason, boolean damaged, String value) {
        super(reason, null, false, false);
        this.damaged = damaged;
        this.value = value;
    }

    /** @param reason continues "lines with" */
    static Skip stray(String reason, String value) {
        return new Skip(reason, false, value);
    }

    /** A header or the like, which nobody needs to hear of. */
    static Skip quiet() {
        return stray("", "");
    }

    static Skip damaged(String reason, String value) {
        return new Skip(reason, true, value);
    }

    static <T> Optional<T> unless(Supplier<T> reading) {
        try {
            return Optional.of(reading.get());
        } catch (Skip skipped) {
            return Optional.empty();
        }
    }

    String reason() {
        return requireNonNull(getMessage());
    }
}
