package io.usher.simulation.engine;

/** What the simulated servers of one run share: the clock, and where finished jobs go. */
abstract class ServerEnvironment {
    final double sizeNoise;
    double now;

    ServerEnvironment(double sizeNoise) {
        this.sizeNoise = sizeNoise;
    }

    /** @param service how much of its stay it was served, at a whole worker's pace */
    abstract void finished(SimulatedJob task, double time, double service);
}
