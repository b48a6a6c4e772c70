package io.usher.value;

import io.usher.model.InvalidInputException;
import io.usher.model.Limits;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One policy's build: where it gets its tables, how much it may spend, and how far it has come. One thread builds; any
 * may read the progress or cancel.
 */
public final class Workshop {
    private static final long YIELD_NANOS = 200_000;

    private final TableStore store;
    private final @Nullable Workshop whole;
    private final double share;
    private final Map<Recipe<?>, Table> tables = new HashMap<>();
    private double stepsLeft = Limits.BUILD_STEPS;
    private long bytes;
    private long lastYield = System.nanoTime();
    private volatile double progress;
    private volatile boolean cancelled;

    public Workshop(TableStore store) {
        this(store, null, 1);
    }

    private Workshop(TableStore store, @Nullable Workshop whole, double share) {
        this.store = store;
        this.whole = whole;
        this.share = share;
    }

    public Workshop() {
        this(TableStore.unbounded());
    }

    @SuppressWarnings("unchecked") // A recipe only ever maps to what it built.
    public <T extends Table> T table(Recipe<T> recipe) {
        Table table = tables.get(recipe);
        if (table == null) {
            table = (recipe.worthKeeping() ? store : TableStore.NONE).get(recipe, () -> recipe.build(this));
            requireRoom(table.bytes());
            bytes += table.bytes();
            tables.put(recipe, table);
        }
        return (T) table;
    }

    /** Refuses a table of this size before its memory is taken. */
    public void requireRoom(long more) {
        if (bytes + more > Limits.TABLE_BYTES) {
            throw tooCostly("its tables need over " + (Limits.TABLE_BYTES >> 20) + " MiB");
        }
    }

    /** Counts arithmetic steps, and ends the build if it has taken too many or is no longer wanted. */
    @SuppressWarnings("ThreadPriorityCheck") // Only latency rests on the hint, and no result.
    public void spend(double steps) {
        if (cancelled()) {
            throw new CancellationException();
        }
        // On a small machine, a request that waits for this core should not wait out its whole time slice.
        if (System.nanoTime() - lastYield > YIELD_NANOS) {
            Thread.yield();
            lastYield = System.nanoTime();
        }
        stepsLeft -= steps;
        if (stepsLeft < 0) {
            throw tooCostly("its tables take too long to compute");
        }
    }

    /** Runs a part of the build on a smaller allowance, and lets go of the tables that it took. */
    public <T> T aside(double steps, Supplier<T> part) {
        double reserve = Math.max(0, stepsLeft - steps);
        Map<Recipe<?>, Table> held = new HashMap<>(tables);
        long heldBytes = bytes;
        stepsLeft -= reserve;
        try {
            return part.get();
        } finally {
            stepsLeft += reserve;
            tables.keySet().retainAll(held.keySet());
            bytes = heldBytes;
        }
    }

    private static InvalidInputException tooCostly(String why) {
        return new InvalidInputException(
                "policy",
                "is past Usher's limits: " + why,
                "Use fewer distinct speeds, a shorter sequence or fewer samples, or fpi on a random basis");
    }

    /** Reports the fraction of the build that is done. It never goes back. */
    public synchronized void reached(double fraction) {
        double gain = Math.min(1, fraction) - progress;
        if (gain > 0) {
            progress = Math.min(1, fraction);
            if (whole != null) {
                whole.advance(share * gain);
            }
        }
    }

    private synchronized void advance(double fraction) {
        reached(progress + fraction);
    }

    public double progress() {
        return progress;
    }

    public void cancel() {
        cancelled = true;
    }

    private boolean cancelled() {
        return cancelled || (whole != null && whole.cancelled());
    }

    /** A workshop for this fraction of the work, on any thread, with an allowance of its own, as large as what is left here. It is cancelled with this one. */
    public Workshop share(double fraction) {
        return share(fraction, stepsLeft);
    }

    public Workshop share(double fraction, double steps) {
        Workshop part = new Workshop(store, this, fraction);
        part.stepsLeft = steps;
        return part;
    }
}
