package io.usher.live;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Which jobs lift the mark of an idle class, and which say nothing about it. */
class IdleClassTest {
    private final TrackerRig rig = new TrackerRig("{learn: true, servers: [{id: a}]}");

    private void serve(String route, double seconds, int status) {
        rig.place("{id: served, class: " + route + "}");
        rig.now += seconds;
        rig.complete("{id: served, status: " + status + "}");
    }

    /** A job that counts gives a server of one worker a backlog. */
    private boolean socketsAreIdle() {
        rig.tracker.state();
        rig.place("class: /socket");
        return rig.queue("a").backlog() == 0;
    }

    @BeforeEach
    void markTheClass() {
        serve("/page", 1, 200);
        serve("/socket", 10, 101);
        serve("/socket", 10, 101);
        rig.tracker.state();
    }

    @Test
    void jobsThatEndInTheirTurnLiftIt() {
        IntStream.range(0, 3).forEach(job -> serve("/socket", 10, 200));
        assertThat(socketsAreIdle()).isFalse();
    }

    @Test
    void jobsThatEndWhileAnOlderOneKeepsTheWorkerDoNot() {
        rig.place("{id: export, class: /export}");
        IntStream.range(0, 3).forEach(job -> serve("/socket", 10, 200));
        rig.complete("id: export");
        assertThat(socketsAreIdle()).isTrue();
    }

    @Test
    void jobsThatAFewLaterOnesPassDoNot() {
        for (int job = 0; job < 3; job++) {
            rig.place("{id: poll, class: /socket}");
            IntStream.range(0, 2).forEach(page -> serve("/page", 1, 200));
            rig.complete("id: poll");
        }
        assertThat(socketsAreIdle()).isTrue();
    }
}
