package io.usher.replay;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/** Random farms, traffic and faults. {@code bench/run noharm} runs thousands more of the same draws. */
class NoHarmPropertyTest {
    private static final int DRAWS = 25;

    /** Where one draw in 200 does harm, more than this many come in one run in 3,000. */
    private static final int MOST_HARMED = 2;

    /** @param ratio the mean over least-connections' */
    private record Outcome(double ratio, boolean refusalsWithinBound) {
        /** Least-connections is over a tenth worse than itself in one draw in 20, so such a draw is run again. */
        static Outcome of(RandomTrafficCase draw, String fields) {
            TrafficCase.Comparison run = draw.compare(fields);
            return new Outcome(
                    run.meanRatio() > 1.1 ? draw.repeatedRatio(fields) : run.meanRatio(), run.refusalsWithinBound());
        }
    }

    private static void assertNoHarm(long first, String fields) {
        List<Outcome> draws = LongStream.range(0, DRAWS)
                .parallel()
                .mapToObj(draw -> Outcome.of(new RandomTrafficCase(first + draw), fields))
                .toList();
        assertThat(draws).allMatch(draw -> draw.ratio <= 1.5);
        assertThat(draws)
                .filteredOn(draw -> draw.ratio > 1.1 || !draw.refusalsWithinBound)
                .hasSizeLessThanOrEqualTo(MOST_HARMED);
        assertThat(draws.stream().mapToDouble(Outcome::ratio).average().orElseThrow())
                .isLessThan(1.01);
    }

    @Property(tries = 1, seed = "1", shrinking = ShrinkingMode.OFF)
    void theSidecarIsSeldomWorseThanLeastConnectionsAndNeverMuch(@ForAll long seed) {
        assertNoHarm(seed, "");
    }

    @Property(tries = 1, seed = "2", shrinking = ShrinkingMode.OFF)
    void norIsItWhenItHolds(@ForAll long seed) {
        assertNoHarm(seed, "hold: true,");
    }
}
