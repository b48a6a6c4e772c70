package io.usher.value;

import java.util.function.Supplier;

/** Keeps tables from one policy's build to the next. */
public interface TableStore {
    TableStore NONE = (recipe, build) -> build.get();

    /** The table of this recipe, from {@code build} if it is not at hand. */
    Table get(Recipe<?> recipe, Supplier<Table> build);
}
