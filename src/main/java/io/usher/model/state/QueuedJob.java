package io.usher.model.state;

/**
 * A job at a server.
 *
 * @param remaining service time still to do
 * @param serviceTime service time in all
 */
public record QueuedJob(double remaining, double serviceTime, double holdingCost, double priority, boolean inService) {}
