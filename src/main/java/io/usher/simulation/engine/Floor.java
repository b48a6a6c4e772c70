package io.usher.simulation.engine;

/** What the stations of one run share: the clock, and where finished jobs go. */
abstract class Floor {
    final double sizeNoise;
    double now;

    Floor(double sizeNoise) {
        this.sizeNoise = sizeNoise;
    }

    /** @param service how much of its stay it was served, at a whole worker's pace */
    abstract void finished(Task task, double time, double service);
}
