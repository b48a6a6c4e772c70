package io.usher.live;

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
        DoubleSupplier clock, double lease, Executor background, Supplier<RandomGenerator> randoms) {}
