package io.usher.relay;

import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;

/**
 * A client that has closed its connection in the midst of a request. One that has left looks the same as one that has
 * only closed its side for sending, so time has to tell. All times are in nanoseconds.
 */
final class Departure {
    /** A client that still waits for its reply closes its side within this time of its request. */
    private static final long HALF_CLOSE = TimeUnit.MILLISECONDS.toNanos(100);

    /** Some servers drop a request when they hear of a close, so one that may be a half-close is passed on late. */
    private static final long HALF_CLOSE_WAIT = TimeUnit.SECONDS.toNanos(1);

    /** Its request is kept for this long without a sign from the server, however many others there are. */
    private static final long SHORTEST = TimeUnit.SECONDS.toNanos(3);

    /** After this long, the server's host has more likely gone than not. */
    private static final long LONGEST = TimeUnit.MINUTES.toNanos(1);

    /** Fewer at once than this are kept whatever the servers' limits. Some may be clients that still wait. */
    private static final int CROWD = 64;

    private final Relay relay;
    private final long time;
    private boolean crowded;

    Departure(Relay relay) {
        this.relay = relay;
        time = relay.clock.getAsLong();
        relay.abandoned.incrementAndGet();
    }

    /** Whether it came too long after the end of the request to be a half-close. */
    boolean certain(long requestSent) {
        return time - requestSent > HALF_CLOSE;
    }

    boolean dueToServer(long now, long lastProgress) {
        return now - Math.max(time, lastProgress) >= HALF_CLOSE_WAIT;
    }

    /**
     * Whether its request is to be closed. A server may still be at work on it, and closing it hides that from the
     * tracker. So it is kept, unless more have been left than the servers can be at work on.
     */
    boolean dueToClose(long now, long lastProgress, IntSupplier places) {
        long quiet = now - Math.max(time, lastProgress);
        int all = relay.abandoned.get();
        crowded = crowded || (all > CROWD && all > places.getAsInt());
        return quiet >= SHORTEST && (quiet >= LONGEST || relay.stopping || crowded);
    }

    /** Its request has ended. */
    void end() {
        relay.abandoned.decrementAndGet();
    }
}
