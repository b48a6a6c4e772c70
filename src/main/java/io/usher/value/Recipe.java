package io.usher.value;

/** Everything that a table depends on. Equal recipes give equal tables, so a recipe is its table's cache key. */
public interface Recipe<T extends Table> {
    T build(Workshop workshop);

    /** Roughly how much memory the recipe itself keeps alive. */
    long bytes();

    /** False for a table that is quicker to compute than to keep from one build to the next. */
    default boolean worthKeeping() {
        return true;
    }
}
