package io.usher.simulation.workload;

/**
 * A job as a live dispatcher met it.
 * @param estimate the size that the dispatcher expected
 * @param size the size that it turned out to have
 */
public record RecordedJob(double time, double estimate, double size, double holdingCost, double priority) {}
