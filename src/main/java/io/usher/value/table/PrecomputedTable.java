package io.usher.value.table;

/** The immutable result of a costly computation. */
public interface PrecomputedTable {
    /** Roughly how much memory it holds. */
    long bytes();
}
