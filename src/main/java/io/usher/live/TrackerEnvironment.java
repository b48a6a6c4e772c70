package io.usher.live;

import java.util.SplittableRandom;
import java.util.concurrent.Executor;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;

/**
 * What a tracker needs from outside, so that the service and the simulator can run the same one.
 * @param clock in seconds; it never goes back
 * @param lease in seconds, for jobs that name none
 * @param background runs builds and replays, off the request path
 */
public record TrackerEnvironment(
        DoubleSupplier clock, Timer timer, double lease, Executor background, Supplier<RandomGenerator> randoms) {
    /** Runs an action once, after some seconds on the clock. */
    public interface Timer {
        void after(double seconds, Runnable action);
    }

    /**
     * For a clock that moves only when it is told to. Nothing happens between calls, and builds and replays run at
     * once.
     */
    public static TrackerEnvironment manual(DoubleSupplier clock) {
        return new TrackerEnvironment(clock, (seconds, action) -> {}, 60, Runnable::run, () -> new SplittableRandom(1));
    }
}
