package io.usher.value.counts;

import io.usher.value.SolvedQueue;
import io.usher.value.table.PrecomputedTable;

/** A count-aware queue's value functions and means. */
public record CountQueueTable(SolvedQueue queue, long bytes) implements PrecomputedTable {}
