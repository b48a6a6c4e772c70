package io.usher.value;

import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** Keeps tables from one policy's build to the next. */
public interface TableStore {
    TableStore NONE = (recipe, build) -> build.get();

    /** The table of this recipe, from {@code build} if it is not at hand. */
    Table get(Recipe<?> recipe, Supplier<Table> build);

    /** One that keeps every table for as long as it is itself kept. */
    static TableStore unbounded() {
        Map<Recipe<?>, Table> tables = new ConcurrentHashMap<>();
        return (recipe, build) -> {
            // A build may ask for other tables, which computeIfAbsent forbids.
            Table table = Optional.ofNullable(tables.get(recipe)).orElseGet(build);
            tables.put(recipe, table);
            return table;
        };
    }
}
