package io.usher.value;

/** The immutable result of a costly computation. */
public interface Table {
    /** Roughly how much memory it holds. */
    long bytes();
}
