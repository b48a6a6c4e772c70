package io.usher.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.usher.live.LiveState;
import io.usher.live.Tracker;
import io.usher.live.job.FleetEvent;
import io.usher.testing.TestSystem;
import io.usher.testing.TestTracker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** In a rolling upgrade, instances of two releases share a Redis. These events were sent by release 7ec8d99. */
class ReleasedMessagesTest {
    private final byte[] message;
    private final List<FleetMessage.Entry> entries;

    ReleasedMessagesTest() throws IOException {
        message = Files.readAllBytes(Path.of("src/test/resources/fleet/release-7ec8d99.txt"));
        entries = FleetMessage.entries(message);
    }

    private static JsonNode body(byte[] message) {
        return FleetMessage.JSON.readTree(new String(message, UTF_8).split("\n", 2)[1]);
    }

    @Test
    void theSameEventsAreWrittenInTheSameWay() {
        assertThat(body(FleetMessage.read(message).write(entries))).isEqualTo(body(message));
    }

    @Test
    void itsJobsAndDrainsAreTakenIn() {
        Tracker tracker = TestTracker.of(
                TestSystem.of("{learn: true, hold: true, servers: [{id: a}, {id: b}, {id: c}, {id: d}]}"), () -> 0);
        List<FleetEvent> events =
                entries.stream().map(FleetMessage.Entry::event).toList();
        FleetEvent.Snapshot snapshot = events.stream()
                .filter(FleetEvent.Snapshot.class::isInstance)
                .map(FleetEvent.Snapshot.class::cast)
                .findFirst()
                .orElseThrow();
        events.forEach(event -> tracker.receive("released", event));
        tracker.receive("released", snapshot);
        LiveState state = tracker.state();
        assertThat(state.servers().stream().mapToInt(LiveState.Queue::count).sum())
                .isPositive()
                .isEqualTo(snapshot.inFlight().size());
        assertThat(state.held()).isPositive().isEqualTo(snapshot.held().size());
        assertThat(state.servers()).extracting(LiveState.Queue::available).containsExactly(true, true, true, false);
    }
}
