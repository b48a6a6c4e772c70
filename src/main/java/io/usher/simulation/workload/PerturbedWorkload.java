package io.usher.simulation.workload;

import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;

/**
 * The same jobs after the traffic has changed.
 *
 * @param pace how many times as fast they arrive
 * @param sizes what becomes of each size
 */
public record PerturbedWorkload(Workload original, double pace, DoubleUnaryOperator sizes) implements Workload {
    public static PerturbedWorkload busier(Workload workload, double factor) {
        return new PerturbedWorkload(workload, factor, size -> size);
    }

    /** With the spread of the sizes' logarithms doubled, and the same work in all. */
    public static PerturbedWorkload spread(Workload workload) {
        Supplier<ArrivingJob> jobs = workload.open();
        double sum = 0;
        double squares = 0;
        for (int job = workload.warmUp() + workload.jobs(); job > 0; job--) {
            double size = jobs.get().trueSize(0);
            sum += size;
            squares += size * size;
        }
        double scale = squares > 0 ? sum / squares : 0;
        return new PerturbedWorkload(workload, 1, size -> scale * size * size);
    }

    @Override
    public int jobs() {
        return original.jobs();
    }

    @Override
    public int warmUp() {
        return original.warmUp();
    }

    @Override
    public double meanSize() {
        return original.meanSize();
    }

    @Override
    public Supplier<ArrivingJob> open() {
        Supplier<ArrivingJob> jobs = original.open();
        return () -> jobs.get().drift(pace, sizes);
    }
}
