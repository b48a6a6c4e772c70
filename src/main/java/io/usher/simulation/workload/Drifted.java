package io.usher.simulation.workload;

import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;

/**
 * The same jobs after the traffic has changed.
 *
 * @param pace how many times as fast they arrive
 * @param sizes what becomes of each size
 */
public record Drifted(Workload original, double pace, DoubleUnaryOperator sizes) implements Workload {
    public static Drifted busier(Workload workload, double factor) {
        return new Drifted(workload, factor, size -> size);
    }

    /** With the spread of the sizes' logarithms doubled, and the same work in all. */
    public static Drifted spread(Workload workload) {
        Supplier<Arrival> jobs = workload.open();
        double sum = 0;
        double squares = 0;
        for (int job = workload.warmUp() + workload.jobs(); job > 0; job--) {
            double size = jobs.get().trueSize(0);
            sum += size;
            squares += size * size;
        }
        double scale = squares > 0 ? sum / squares : 0;
        return new Drifted(workload, 1, size -> scale * size * size);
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
    public Supplier<Arrival> open() {
        Supplier<Arrival> jobs = original.open();
        return () -> jobs.get().drift(pace, sizes);
    }
}
