package io.usher.live.activity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.usher.live.Tracker;
import io.usher.live.job.Caller;
import io.usher.live.job.TrackedJob;
import io.usher.testing.TestSystem;
import io.usher.testing.TestTracker;
import org.junit.jupiter.api.Test;

class ActivityTest {
    @Test
    void thePercentileIsThatOfTheLastMinutesJobs() {
        double[] now = {0};
        Tracker tracker = TestTracker.of(TestSystem.of("{learn: true, servers: [{id: a}]}"), () -> now[0]);
        // Every fiftieth job is slow, and those of the first minute far slower.
        for (int job = 0; job < 1500; job++) {
            now[0] = 0.1 * job;
            tracker.place(TrackedJob.of("j" + job, null, "/"), Caller.API);
            now[0] += job % 50 > 0 ? 0.01 : job < 600 ? 0.09 : 0.04;
            tracker.complete(TestTracker.served("j" + job));
        }
        assertThat(tracker.activity().p99Response()).isCloseTo(0.04, within(0.0005));
        assertThat(tracker.activity().history().get(0).p99Response()).isCloseTo(0.09, within(0.001));
    }
}
