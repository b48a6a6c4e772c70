package io.usher.testing;

import io.usher.live.Tracker;
import io.usher.live.TrackerEnvironment;
import io.usher.live.job.Completion;
import io.usher.live.job.FleetLink;
import java.util.SplittableRandom;
import java.util.concurrent.Executor;
import java.util.function.DoubleSupplier;

/** Trackers on a clock that moves only when it is told to. Nothing happens between calls, and they learn at once. */
public final class TestTracker {
    private TestTracker() {}

    public static TrackerEnvironment environment(DoubleSupplier clock, Executor background) {
        return new TrackerEnvironment(
                clock, (seconds, action) -> {}, 60, Runnable::run, background, () -> new SplittableRandom(1), "");
    }

    /** Builds and replays run at once too. */
    public static Tracker of(TestSystem farm, DoubleSupplier clock) {
        return new Tracker(
                farm.system(), 1, farm.policy(), environment(clock, Runnable::run), FleetLink.NONE, line -> {});
    }

    /** The completion of a job that its chosen server has just served. */
    public static Completion served(String id) {
        return new Completion(id, null, null, null, null, null, null);
    }
}
