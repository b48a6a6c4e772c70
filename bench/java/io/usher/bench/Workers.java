package io.usher.bench;

import io.usher.model.server.Discipline;
import io.usher.model.state.QueueSnapshot;
import io.usher.model.state.QueuedJob;
import io.usher.testing.CoupledQueue;
import io.usher.testing.SampleMean;
import io.usher.testing.TestSystem;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;
import java.util.function.DoubleSupplier;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/** The error of the approximation for several workers, against coupled simulation, over random states and jobs. */
public final class Workers {
    private static final int STATES = 24;
    private static final int RUNS = 8000;

    private Workers() {}

    public static void main(String[] arguments) {
        Timing.print("%-38s %7s %5s %11s %8s %7s", "sizes", "workers", "load", "mean error", "largest", "noise");
        for (String sizes : List.of("1", "{type: exponential, mean: 1}", "{type: lognormal, mean: 1, cv: 2}")) {
            for (int workers : new int[] {2, 4}) {
                for (double load : new double[] {0.5, 0.8}) {
                    measure(sizes, workers, load);
                }
            }
        }
    }

    private static void measure(String sizes, int workers, double load) {
        TestSystem farm = TestSystem.of(
                "arrivals: {type: poisson, rate: %s}\njobSize: %s\nservers: [{id: a, workers: %d}]\npolicy: {type: fpi, basis: {type: random}}",
                load * workers, sizes, workers);
        RandomGenerator random = new SplittableRandom(1);
        DoubleSupplier size = farm.system().jobSize().sampler(random);
        DoubleFunction<QueuedJob> job = time -> new QueuedJob(time, time, 1, 0, false);
        CoupledQueue queue =
                new CoupledQueue(Discipline.FCFS, workers, load * workers, unused -> job.apply(size.getAsDouble()));
        double[] errors = new double[STATES];
        double noise = 0;
        for (int state = 0; state < STATES; state++) {
            List<QueuedJob> present = IntStream.range(0, random.nextInt(2 * workers + 1))
                    .mapToObj(i -> job.apply(size.getAsDouble() * (i < workers ? random.nextDouble() : 1)))
                    .toList();
            QueuedJob added = job.apply(size.getAsDouble());
            double solved = farm.decide(added.serviceTime(), List.of(QueueSnapshot.of(present, workers)))
                    .actions()
                    .get(0)
                    .cost();
            SampleMean simulated = queue.admissionCost(present, added, RUNS, random);
            errors[state] = Math.abs(solved / simulated.mean() - 1);
            noise += simulated.error() / simulated.mean() / STATES;
        }
        Timing.print(
                "%-38s %7d %5.1f %10.1f%% %7.1f%% %6.1f%%",
                sizes,
                workers,
                load,
                100 * Arrays.stream(errors).average().orElseThrow(),
                100 * Arrays.stream(errors).max().orElseThrow(),
                100 * noise);
    }
}
