package io.usher.catalog;

import io.usher.value.table.TableSpec;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Roughly the memory that a system holds. It is counted, and not read from the heap, whose figures include garbage.
 *
 * @param tables the bytes of each of its tables, which other systems may share
 */
record SystemFootprint(long definition, Map<TableSpec<?>, Long> tables) {
    static final SystemFootprint NONE = new SystemFootprint(0, Map.of());

    /** The rest of the heap is needed for requests, for trackers, and for the tables of one more build. */
    private static final double MOST_OF_THE_HEAP = 0.5;

    /** Refuses one more system if these fill their part of the heap. */
    static void requireRoom(List<SystemFootprint> systems, long heapBytes) {
        Map<TableSpec<?>, Long> distinct = new HashMap<>();
        systems.forEach(system -> distinct.putAll(system.tables));
        long held = systems.stream().mapToLong(SystemFootprint::definition).sum()
                + distinct.values().stream().mapToLong(Long::longValue).sum();
        if ((double) held > MOST_OF_THE_HEAP * (double) heapBytes) {
            throw new CatalogException(
                    CatalogException.Kind.CONFLICT,
                    "The systems fill the heap, so nothing was changed",
                    "Delete one, or give Java more memory with -Xmx");
        }
    }
}
