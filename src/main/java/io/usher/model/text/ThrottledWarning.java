package io.usher.model.text;

import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.LongSupplier;

/** Logs a warning that any client can cause, at most once in ten seconds. */
public final class ThrottledWarning {
    private static final long QUIET_NANOS = TimeUnit.SECONDS.toNanos(10);

    private final LongSupplier clock;
    private final Consumer<String> log;
    private long next;

    /** @param clock in nanoseconds */
    public ThrottledWarning(LongSupplier clock, Consumer<String> log) {
        this.clock = clock;
        this.log = log;
        next = clock.getAsLong();
    }

    public synchronized void warn(String text) {
        long now = clock.getAsLong();
        if (now - next >= 0) {
            next = now + QUIET_NANOS;
            log.accept(MessageText.printable(text));
        }
    }
}
