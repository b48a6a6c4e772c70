package io.usher.bench;

import io.usher.live.LiveState;
import io.usher.live.Tracker;
import io.usher.live.job.Caller;
import io.usher.live.job.TrackedJob;
import io.usher.model.validation.Limits;
import io.usher.testing.TestSystem;
import io.usher.testing.TestTracker;
import java.util.Random;
import java.util.UUID;

/**
 * A million tracked jobs at 5,000 a second on a manual clock, with a tenth of their completions lost. Then the largest
 * farm, with the most jobs in flight, for long enough to fill its estimators.
 */
public final class Memory {
    private static double now;

    private Memory() {}

    public static void main(String[] arguments) {
        TestSystem farm = TestSystem.of("{learn: true, servers: %s, policy: {type: lwl}}", TestSystem.servers(8, ""));
        Tracker tracker = TestTracker.of(farm, () -> now);
        Random random = new Random(1);
        Timing.print("%10s %10s %10s %8s", "jobs", "in flight", "expired", "heap MB");
        for (int job = 1; job <= 1_000_000; job++) {
            String id = new UUID(random.nextLong(), job).toString();
            tracker.place(TrackedJob.of(id, null, "/route-" + random.nextInt(1000)), Caller.PROXY);
            now += 2e-4;
            if (random.nextInt(10) > 0) {
                tracker.complete(TestTracker.served(id));
            }
            if (job % 200_000 == 0) {
                report(job, tracker.state());
            }
        }
        now += 61;
        report(1_000_000, tracker.state());
        largestFarm(random);
    }

    private static void largestFarm(Random random) {
        Timing.print("On %,d servers:", Limits.SERVERS);
        Tracker tracker = TestTracker.of(
                TestSystem.of("{learn: true, servers: %s}", TestSystem.servers(Limits.SERVERS, "")), () -> now);
        String[] inFlight = new String[Limits.JOBS_IN_FLIGHT];
        for (int job = 1; job <= 800_000; job++) {
            int slot = job <= inFlight.length ? job - 1 : random.nextInt(inFlight.length);
            if (inFlight[slot] != null) {
                tracker.complete(TestTracker.served(inFlight[slot]));
            }
            inFlight[slot] = new UUID(random.nextLong(), job).toString();
            tracker.place(TrackedJob.of(inFlight[slot], 512.0, "GET /route-" + random.nextInt(1000)), Caller.PROXY);
            now += 5e-5;
            if (job == inFlight.length || job % 400_000 == 0) {
                report(job, tracker.state());
            }
        }
    }

    private static void report(int jobs, LiveState state) {
        System.gc();
        Runtime heap = Runtime.getRuntime();
        Timing.print(
                "%,10d %,10d %,10d %8.1f",
                jobs,
                state.servers().stream().mapToInt(LiveState.Queue::count).sum(),
                state.expired(),
                (heap.totalMemory() - heap.freeMemory()) / 1e6);
    }
}
