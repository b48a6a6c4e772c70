package io.usher.live.estimate;

import static io.usher.testing.NumberAssertions.assertClose;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;

class SpeedEstimatorTest {
    private static final double SPREAD = 0.5;

    private final Random random = new Random(1);
    private final SpeedEstimator server = new SpeedEstimator(2);

    /** Jobs that take this many times as long as on the median server. */
    private double speedAfter(int jobs, double slowdown) {
        for (int job = 0; job < jobs; job++) {
            server.add(Math.log(slowdown) + SPREAD * random.nextGaussian(), 1, 0, 0);
        }
        server.publish(0, SPREAD, 0);
        return server.speed();
    }

    @Test
    void aClearDifferenceChangesTheSpeed() {
        assertClose(speedAfter(500, 4), 0.5, 0.1);
    }

    @Test
    void aSmallDifferenceOrOneHugeJobDoesNot() {
        assertThat(speedAfter(2000, 1.1)).isEqualTo(2);
        assertThat(speedAfter(1, 1e6)).isEqualTo(2);
    }

    @Test
    void evidenceFadesAsTheFarmDoesOtherJobs() {
        speedAfter(500, 4);
        server.publish(10, SPREAD, 0);
        assertThat(server.speed()).isEqualTo(2);
    }

    @Test
    void afterADoubtAFewJobsOutweighAllBefore() {
        speedAfter(2000, 4);
        server.doubt();
        assertThat(speedAfter(30, 1)).isEqualTo(2);
    }
}
