package io.usher.live.estimate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.usher.live.estimate.OfferedTraffic.Rank;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class OfferedTrafficTest {
    private static final FarmEstimate TWO_WORKERS =
            new FarmEstimate(List.of(), List.of(), 2, 2, 1, 0.02, 50, Losses.NONE, false, false, false);

    private final OfferedTraffic traffic = new OfferedTraffic();
    private final Random random = new Random(1);
    private double now;

    /** Half of the jobs take 10 ms, and half 30 ms. Of the long ones, half go first. */
    private OfferedTraffic.Mix after(double load, double seconds) {
        for (double end = now + seconds; now < end; now += random.nextExponential() / (100 * load)) {
            int kind = random.nextInt(4);
            double size = kind < 2 ? 0.01 : 0.03;
            traffic.arrived(now, size, 1, new Rank(kind == 3 ? -1 : 0, false, size));
        }
        return traffic.mix(TWO_WORKERS, now);
    }

    @Test
    void theClassesComeInTheOrderOfReleaseWithTheirLoads() {
        OfferedTraffic.Mix mix = after(0.8, 60);
        assertThat(mix.streams())
                .extracting(each -> Math.round(1000 * each.stream().service()))
                .containsExactly(30L, 10L, 30L);
        assertThat(mix.error()).isLessThan(0.04);
        assertThat(mix.load()).isCloseTo(0.8, within(3 * mix.error()));
    }

    @Test
    void aSpikeAndItsEndShowWithinASecond() {
        after(0.5, 60);
        assertThat(after(3, 1).load()).isBetween(2.3, 3.7);
        after(3, 10);
        assertThat(after(0.5, 1).load()).isLessThan(1);
    }
}
