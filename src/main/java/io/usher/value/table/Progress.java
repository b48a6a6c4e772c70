package io.usher.value.table;

import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** How far a long task has come, and whether it is still wanted. Any thread may read it or cancel it. */
public final class Progress {
    /** On a small machine, a request that waits for this core should wait for no longer than this. */
    private static final long YIELD_NANOS = 200_000;

    private final @Nullable Progress parent;
    private final double shareOfParent;
    private long lastYield = System.nanoTime();
    private volatile double done;
    private volatile boolean cancelled;

    public Progress() {
        this(null, 1);
    }

    private Progress(@Nullable Progress parent, double shareOfParent) {
        this.parent = parent;
        this.shareOfParent = shareOfParent;
    }

    /** The progress of a subtask that makes up this fraction of the task. It is cancelled with the task. */
    public Progress share(double fraction) {
        return new Progress(this, fraction);
    }

    /** Reports the fraction of the task that is done. It never goes back. */
    public synchronized void reached(double fraction) {
        double gain = Math.min(1, fraction) - done;
        if (gain > 0) {
            done = Math.min(1, fraction);
            if (parent != null) {
                parent.advance(shareOfParent * gain);
            }
        }
    }

    private synchronized void advance(double fraction) {
        reached(done + fraction);
    }

    /** From 0 to 1. */
    public double done() {
        return done;
    }

    public void cancel() {
        cancelled = true;
    }

    private boolean cancelled() {
        return cancelled || (parent != null && parent.cancelled());
    }

    /**
     * Lets other threads run. The task calls this often.
     *
     * @throws CancellationException if the task is no longer wanted
     */
    @SuppressWarnings("ThreadPriorityCheck") // Only latency rests on the hint, and no result.
    public void checkpoint() {
        if (cancelled()) {
            throw new CancellationException();
        }
        if (System.nanoTime() - lastYield > YIELD_NANOS) {
            Thread.yield();
            lastYield = System.nanoTime();
        }
    }
}
