package io.usher.value.table;

/**
 * Everything that a table depends on, and the code that computes it. Equal specs give equal tables, so a spec is its
 * table's cache key.
 */
public interface TableSpec<T extends PrecomputedTable> {
    T build(BuildContext context);

    /** Roughly how much memory the spec itself keeps alive. */
    long bytes();

    /** False for a table that is quicker to compute than to keep from one build to the next. */
    default boolean worthKeeping() {
        return true;
    }
}
