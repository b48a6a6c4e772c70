package io.usher.live.estimate;

import static org.assertj.core.api.Assertions.assertThat;

import io.usher.live.ledger.SizeEstimate;
import java.util.Random;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class TrialGainEstimatorTest {
    private static final double LENGTH = 3;
    private static final int RUNS = 400;

    private final Random random = new Random(1);

    /** One worker does jobs of 10 ms at this speed. All the jobs of a second share a lognormal factor, the swing. */
    private void work(int seconds, double speed, double swing, Consumer<Throughput> sink) {
        Throughput job = Throughput.of(SizeEstimate.declared("", 0.01, false), 0.01, 0.01);
        for (int second = 0; second < seconds; second++) {
            double factor = Math.exp(swing * random.nextGaussian()) / speed;
            for (double time = 0; time < 1; ) {
                double service = 0.01 * factor * random.nextExponential();
                sink.accept(job.over(service));
                time += service;
            }
        }
    }

    /** The share of runs in which any of this many trials shows a gain. */
    private double shown(int trials, double speedInTrials, double swing, boolean lifted) {
        int shown = 0;
        for (int run = 0; run < RUNS; run++) {
            TrialGainEstimator gain = new TrialGainEstimator();
            if (lifted) {
                gain.lifted();
            }
            for (int trial = 0; trial < trials && !gain.shown(); trial++) {
                gain.endTrial();
                work(10, 1, swing, done -> gain.held(done, LENGTH));
                work(3, speedInTrials, swing, gain::tried);
            }
            shown += gain.shown() ? 1 : 0;
        }
        return (double) shown / RUNS;
    }

    @Test
    void aLargeGainShowsInOneTrialAndASmallerOneInSeveral() {
        assertThat(shown(1, 1.6, 0, false)).isGreaterThan(0.95);
        assertThat(shown(1, 1.25, 0, false)).isLessThan(0.5);
        assertThat(shown(8, 1.25, 0, false)).isGreaterThan(0.8);
    }

    /** By Wald's bound, a likelihood ratio reaches e cubed by chance in one try in 20, and e in one in 2.7. */
    @Test
    void neitherChanceNorSlowSpellsPassForAGain() {
        assertThat(shown(5, 1, 0, false)).isLessThan(0.05);
        assertThat(shown(5, 1, 0.5, false)).isLessThan(0.05);
        assertThat(shown(5, 1, 0.5, true)).isLessThan(0.37);
    }

    @Test
    void afterTheLimitsWereLiftedLessEvidenceIsEnough() {
        assertThat(shown(1, 1.25, 0, true)).isGreaterThan(0.5);
    }

    @Test
    void lessIsEnoughForAsLongAsThereIsOtherEvidenceOfAGain() {
        TrialGainEstimator gain = new TrialGainEstimator();
        for (int trial = 0; trial < 5; trial++) {
            work(10, 1, 0, done -> gain.held(done, LENGTH));
            work(3, 1, 0, gain::tried);
            gain.endTrial();
        }
        work(3, 1.25, 0, gain::tried);
        assertThat(gain.shown()).isFalse();
        gain.suspect(true);
        assertThat(gain.shown()).isTrue();
        gain.suspect(false);
        assertThat(gain.shown()).isFalse();
    }

    @Test
    void aTrialWithNextToNothingToBeSetAgainstDoesNotGoOn() {
        TrialGainEstimator gain = new TrialGainEstimator();
        gain.lifted();
        gain.held(Throughput.NONE.over(0.005), LENGTH);
        work(3, 1, 0, gain::tried);
        assertThat(gain.likely()).isFalse();
    }

    @Test
    void aLongStallDoesNotHideLaterSwings() {
        TrialGainEstimator gain = new TrialGainEstimator();
        work(3, 1, 0, done -> gain.held(done, LENGTH));
        for (int second = 0; second < 300; second++) {
            gain.held(Throughput.NONE.over(1), LENGTH);
        }
        work(30, 1, 0.7, done -> gain.held(done, LENGTH));
        work(3, 3, 0, gain::tried);
        assertThat(gain.shown()).isFalse();
    }

    @Test
    void aTrialIsNotSetAgainstHoldingOfLongAgo() {
        TrialGainEstimator gain = new TrialGainEstimator();
        work(10, 1, 0, done -> gain.held(done, LENGTH));
        work(3, 2, 0, gain::tried);
        assertThat(gain.shown()).isTrue();
        gain.age(100);
        assertThat(gain.shown()).isFalse();
        gain.age(Double.POSITIVE_INFINITY);
        assertThat(gain.likely()).isFalse();
    }
}
