package io.usher.live;

import static org.assertj.core.api.Assertions.assertThat;

import io.usher.live.job.Caller;
import io.usher.live.job.TrackedJob;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A relay sees every job end, so one that runs long is only long. A proxy's may have been lost. */
class RelayedJobsTest {
    private static final String SYSTEM = "{learn: true, hold: true, servers: [{id: a, limit: 2}]}";

    private final TrackerRig rig = new TrackerRig(SYSTEM);

    private boolean placed(String id, Caller caller) {
        return rig.tracker
                .placeIfFree(TrackedJob.of(id, null, "GET /a"), caller)
                .isPresent();
    }

    private void serve(int jobs, Caller caller) {
        for (int job = 0; job < jobs; job++) {
            assertThat(placed("quick", caller)).isTrue();
            rig.now += 0.05;
            rig.complete("id: quick");
        }
    }

    @ParameterizedTest
    @CsvSource({"PROXY, 0", "RELAY, 1"})
    void itOutlivesAnyLease(Caller caller, int count) {
        placed("long", caller);
        rig.now += 100_000;
        assertThat(rig.tracker.state().servers().get(0).count()).isEqualTo(count);
    }

    @ParameterizedTest
    @CsvSource({"PROXY, true", "RELAY, false"})
    void itKeepsItsPlaceHoweverManyPassIt(Caller caller, boolean room) {
        serve(50, caller);
        placed("long", caller);
        serve(100, caller);
        assertThat(placed("second", caller)).isTrue();
        assertThat(placed("third", caller)).isEqualTo(room);
    }

    @Test
    void anotherInstanceHearsThatItIsUpgraded() {
        rig.publishing = true;
        placed("socket", Caller.RELAY);
        placed("second", Caller.RELAY);
        rig.tracker.setAside("socket");
        Tracker other = new TrackerRig(SYSTEM).tracker;
        rig.published.forEach(event -> other.receive("first", event));
        assertThat(other.placeIfFree(TrackedJob.of("third", null, "GET /a"), Caller.RELAY))
                .isPresent();
        assertThat(other.state().servers().get(0).count()).isEqualTo(3);
    }

    @Test
    void onceItIsUpgradedItKeepsNoPlaceAndIsStillInFlight() {
        serve(50, Caller.RELAY);
        placed("socket", Caller.RELAY);
        placed("second", Caller.RELAY);
        rig.tracker.setAside("socket");
        assertThat(placed("third", Caller.RELAY)).isTrue();
        assertThat(rig.tracker.state().servers().get(0).count()).isEqualTo(3);
    }
}
