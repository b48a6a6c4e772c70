package io.usher.catalog;

import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;

/**
 * Refuses more systems while the heap is nearly full of those that are there. It reads what the last collection left,
 * and never asks for one.
 */
final class HeapGuard {
    /** The rest of the heap is needed for requests, and for the tables of one more build. */
    private static final double MOST_HELD = 0.7;

    /** A reading from before a system was deleted, which no longer holds. */
    private volatile long outdated;

    void require() {
        long held = held();
        if (held != outdated
                && (double) held > MOST_HELD * (double) Runtime.getRuntime().maxMemory()) {
            throw new CatalogException(
                    CatalogException.Kind.CONFLICT,
                    "The systems fill the heap, so nothing was changed",
                    "Delete one, or give Java more memory with -Xmx");
        }
    }

    /** Tells that memory has been let go of. */
    void freed() {
        outdated = held();
    }

    /** Only the pool of long-lived objects has a usage threshold. */
    private static long held() {
        return ManagementFactory.getMemoryPoolMXBeans().stream()
                .filter(pool -> pool.getType() == MemoryType.HEAP
                        && pool.isUsageThresholdSupported()
                        && pool.getCollectionUsage() != null)
                .mapToLong(pool -> pool.getCollectionUsage().getUsed())
                .sum();
    }
}
