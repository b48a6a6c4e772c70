package io.usher.live.estimate;

/** What has been learned of one class of jobs. */
public record ClassEstimate(String name, long samples, double meanSize) {}
