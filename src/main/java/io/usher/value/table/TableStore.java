package io.usher.value.table;

import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** Keeps tables from one policy's build to the next. */
public interface TableStore {
    TableStore NONE = (spec, build) -> build.get();

    /** The table of this spec, from {@code build} if it is not at hand. */
    PrecomputedTable get(TableSpec<?> spec, Supplier<PrecomputedTable> build);

    /** One that keeps every table for as long as it is itself kept. */
    static TableStore unbounded() {
        Map<TableSpec<?>, PrecomputedTable> tables = new ConcurrentHashMap<>();
        return (spec, build) -> {
            // A build may ask for other tables, which computeIfAbsent forbids.
            PrecomputedTable table = Optional.ofNullable(tables.get(spec)).orElseGet(build);
            tables.put(spec, table);
            return table;
        };
    }
}
