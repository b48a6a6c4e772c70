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

    /**
     * Least-connections is over a tenth worse than itself in about one draw in 100, when it breaks its ties otherwise.
     * At that rate, more than this many come in one run in 500.
     */
    private static final int MOST_UNLUCKY = 2;

    private static void assertNoHarm(long first, String fields) {
        List<TrafficCase.Comparison> draws = LongStream.range(0, DRAWS)
                .parallel()
                .mapToObj(draw -> new RandomTrafficCase(first + draw).compare(fields))
                .toList();
        List<Double> ratios =
                draws.stream().map(TrafficCase.Comparison::meanRatio).toList();
        assertThat(ratios).allMatch(ratio -> ratio <= 1.5);
        assertThat(draws.stream()
                        .filter(draw -> draw.meanRatio() > 1.1 || !draw.refusalsWithinBound())
                        .count())
                .as("the draws that are over 1.1, or that refuse too many, of %s", ratios)
                .isLessThanOrEqualTo(MOST_UNLUCKY);
        assertThat(ratios.stream().mapToDouble(ratio -> ratio).average().orElseThrow())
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
