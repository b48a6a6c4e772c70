package io.usher.value;

/** Everything that a table depends on. Equal recipes give equal tables, so a recipe is its table's cache key. */
public interface Recipe<T extends Table> {
    T build(Workshop workshop);
}
