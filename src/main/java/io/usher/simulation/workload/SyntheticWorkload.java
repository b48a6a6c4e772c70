package io.usher.simulation.workload;

import io.usher.model.system.SystemDefinition;
import io.usher.model.traffic.ArrivalProcess;
import io.usher.model.validation.Limits;
import io.usher.model.validation.Require;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;

/** Jobs drawn from a system's own laws, after a warm-up of a tenth as many. */
public record SyntheticWorkload(SystemDefinition system, int jobs, long seed) implements Workload {

    public SyntheticWorkload {
        Require.between("jobs", jobs, 1, Limits.SIMULATED_JOBS);
    }

    @Override
    public int warmUp() {
        return jobs / 10;
    }

    @Override
    public double meanSize() {
        return system.meanSize();
    }

    @Override
    public Supplier<ArrivingJob> open() {
        return new Draws(system, new SplittableRandom(seed));
    }

    /** Merges the dispatcher's arrivals with the dedicated ones. */
    private static final class Draws implements Supplier<ArrivingJob> {
        private final RandomGenerator random;
        private final ArrivingJob arrival;
        private final DoubleSupplier gaps;
        private final boolean booked;
        private final int batch;
        private final int classes;

        /** Running totals over the arrival's kinds. */
        private final double[] rates;

        private double next;
        private double nextDedicated;
        private int place;

        Draws(SystemDefinition system, RandomGenerator random) {
            this.random = random;
            arrival = new ArrivingJob(system, random);
            gaps = system.arrivals().gap().sampler(random);
            booked = system.arrivals() instanceof ArrivalProcess.Booked;
            batch = system.arrivals().batch(system.servers().size());
            classes = system.sources().size();
            rates = arrival.rates();
            Arrays.parallelPrefix(rates, Double::sum);
            nextDedicated = rates.length == classes ? Double.POSITIVE_INFINITY : dedicatedGap();
        }

        @Override
        public ArrivingJob get() {
            if (nextDedicated < next) {
                arrival.draw(nextDedicated, kind(classes, rates.length), ArrivingJob.NONE);
                nextDedicated += dedicatedGap();
                return arrival;
            }
            arrival.draw(next, kind(0, classes), booked ? place : ArrivingJob.NONE);
            place = (place + 1) % batch;
            next += place == 0 ? gaps.getAsDouble() : 0;
            return arrival;
        }

        private double dedicatedGap() {
            return random.nextExponential() / (rates[rates.length - 1] - rates[classes - 1]);
        }

        private int kind(int from, int to) {
            int kind = from;
            if (to - from > 1) {
                double low = from == 0 ? 0 : rates[from - 1];
                double point = low + random.nextDouble() * (rates[to - 1] - low);
                while (kind < to - 1 && rates[kind] <= point) {
                    kind++;
                }
            }
            return kind;
        }
    }
}
