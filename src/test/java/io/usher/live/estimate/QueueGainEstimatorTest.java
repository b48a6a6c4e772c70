package io.usher.live.estimate;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;

class QueueGainEstimatorTest {
    private static final double NOISE = 0.3;

    private final Random random = new Random(1);
    private final QueueGainEstimator.Farm farm = new QueueGainEstimator.Farm();
    private final QueueGainEstimator server = new QueueGainEstimator(farm);

    private double size() {
        return Math.exp(NOISE * (random.nextGaussian() - NOISE / 2));
    }

    /** Jobs of about a second, of which every other is queued. */
    private QueueGain after(QueueGainEstimator estimator, DoubleUnaryOperator direct, DoubleUnaryOperator queued) {
        double expected = direct.applyAsDouble(1);
        for (int job = 0; job < 1000; job++) {
            estimator.add(false, direct.applyAsDouble(size()), expected, NOISE, expected);
            estimator.add(true, queued.applyAsDouble(size()), expected, NOISE, expected);
        }
        return estimator.estimate();
    }

    @Test
    void aPlainQueueGainsNothing() {
        QueueGain gain = after(server, size -> size, size -> size);
        assertThat(gain.clear()).isFalse();
        assertThat(gain.lead()).isLessThan(0.15);
    }

    @Test
    void aRoundTripIsCoveredByTheLead() {
        QueueGain gain = after(server, size -> size + 0.1, size -> size);
        assertThat(gain.lead()).isBetween(0.1, 1.0);
        assertThat(gain.clear()).isFalse();
    }

    @Test
    void batchesOfFourNeedAtLeastEightJobs() {
        QueueGain gain = after(server, size -> size, size -> random.nextInt(4) == 0 ? size : 0);
        assertThat(1 + gain.extra()).isGreaterThanOrEqualTo(8);
    }

    @Test
    void aServerIsTakenToBeLikeTheOthersUntilItShowsOtherwise() {
        QueueGainEstimator other = new QueueGainEstimator(farm);
        after(server, size -> size + 1, size -> size);
        assertThat(other.estimate().clear()).isTrue();
        assertThat(after(other, size -> size, size -> size).clear()).isFalse();
        assertThat(server.estimate().clear()).isTrue();
    }

    @Test
    void theEndOfASlowSpellIsNoGain() {
        after(server, size -> size, size -> size);
        for (int job = 0; job < 3000; job++) {
            server.add(job >= 100, size() * (job < 100 ? 2.5 : job < 500 ? 1.2 : 0.6), 1, NOISE, 1);
        }
        assertThat(server.estimate().clear()).isFalse();
    }
}
