package io.usher.replay;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/** Random farms, traffic and faults. {@code bench/run noharm} runs thousands more of the same draws. */
class NoHarmPropertyTest {
    @Property(tries = 25, seed = "1", shrinking = ShrinkingMode.OFF)
    void theSidecarIsNeverMuchWorseThanLeastConnections(@ForAll long seed) {
        new RandomTrafficCase(seed).compare("").assertNoHarm();
    }

    @Property(tries = 25, seed = "2", shrinking = ShrinkingMode.OFF)
    void norIsItWhenItHolds(@ForAll long seed) {
        new RandomTrafficCase(seed).compare("hold: true,").assertNoHarm();
    }
}
