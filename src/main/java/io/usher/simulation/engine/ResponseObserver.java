package io.usher.simulation.engine;

/** Hears the response time of each job that a run measures. */
@FunctionalInterface
public interface ResponseObserver {
    ResponseObserver NONE = (job, response) -> {};

    /** @param job its place among the arrivals */
    void ended(int job, double response);
}
