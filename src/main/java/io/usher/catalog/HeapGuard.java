package io.usher.catalog;

import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;

/** Refuses more systems while the heap is nearly full of those that are there. */
final class HeapGuard {
    private static final double MOST_HELD = 0.7;

    private HeapGuard() {}

    static void require() {
        if (tight()) {
            System.gc();
            if (tight()) {
                throw new CatalogException(
                        CatalogException.Kind.CONFLICT,
                        "The systems fill the heap, so nothing was changed",
                        "Delete one, or give Java more memory with -Xmx");
            }
        }
    }

    /** Only the pool of long-lived objects has a usage threshold. */
    private static boolean tight() {
        long held = ManagementFactory.getMemoryPoolMXBeans().stream()
                .filter(pool -> pool.getType() == MemoryType.HEAP && pool.isUsageThresholdSupported())
                .mapToLong(pool -> pool.getUsage().getUsed())
                .sum();
        return (double) held > MOST_HELD * (double) Runtime.getRuntime().maxMemory();
    }
}
