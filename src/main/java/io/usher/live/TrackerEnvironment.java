package io.usher.live;

import java.util.concurrent.Executor;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;

/**
 * What a tracker needs from outside, so that the service and the simulator can run the same one.
 *
 * @param clock in seconds; it never goes back
 * @param lease in seconds, for jobs that name none
 * @param learning runs reviews, which are short and should not wait
 * @param background runs builds and replays, which may take seconds
 * @param secret goes into the hashes of clients' names and of paths. The instances of a fleet need the same one.
 */
public record TrackerEnvironment(
        DoubleSupplier clock,
        Timer timer,
        double lease,
        Executor learning,
        Executor background,
        Supplier<RandomGenerator> randoms,
        String secret) {
    /** Runs an action once, after some seconds on the clock. */
    public interface Timer {
        void after(double seconds, Runnable action);
    }
}
