package io.usher.value.counts;

import io.usher.value.PricedQueue;
import io.usher.value.Table;

/** A count-aware queue's value functions and means. */
public record SolvedQueue(PricedQueue queue, long bytes) implements Table {}
