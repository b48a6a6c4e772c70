package io.usher.live.estimate;

import static io.usher.testing.NumberAssertions.assertClose;
import static org.assertj.core.api.Assertions.assertThat;

import io.usher.simulation.workload.RecordedJob;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The load, the losses, and the record of recent jobs. */
class TrafficEstimatorsTest {
    private final Random random = new Random(1);
    private final LoadEstimator load = new LoadEstimator();
    private final LossEstimator losses = new LossEstimator();
    private double now;

    private void arrive(double rate, double seconds) {
        for (double end = now + seconds; now < end; ) {
            now += random.nextExponential() / rate;
            load.arrived(now, 0.02, 1);
        }
    }

    @Test
    void theRateFollowsAChange() {
        arrive(50, 60);
        arrive(150, 100);
        assertClose(load.rate(), 150, 0.05);
        assertClose(load.meanWork(), 0.02, 1e-9);
    }

    @Test
    void theSpreadIsZeroForLikeJobsAndGrowsAsTheyDiffer() {
        arrive(100, 10);
        assertThat(load.spread()).isLessThan(1e-9);
        for (int job = 0; job < 20_000; job++) {
            load.arrived(now, job % 2 == 0 ? 1 : 9, 1);
        }
        // The roots have a mean of 2, and the sizes one of 5.
        assertClose(load.spread(), 1 - 4.0 / 5, 0.01);
    }

    @Test
    void aSilenceIsNoPartOfTheRate() {
        arrive(100, 30);
        assertThat(load.stopped(now + 1)).isFalse();
        now += 3600;
        assertThat(load.stopped(now)).isTrue();
        arrive(100, 1);
        assertThat(load.stopped(now)).isFalse();
        assertClose(load.rate(), 100, 0.1);
    }

    @Test
    void theShareOfLossesIsThatOfTheMissingJobsAndFades() {
        LongStream.rangeClosed(1, 200).forEach(loss -> losses.setAside(50 * loss, 0));
        assertClose(losses.share(10_000, 1), 0.02, 0.05);
        assertThat(losses.share(100_000, 1)).isLessThan(0.001);
    }

    @Test
    void jobsThatAreSetAsideInErrorDoNotRaiseIt() {
        LongStream.range(0, 20).forEach(job -> losses.setAside(job, 5));
        assertThat(losses.share(100, 4)).isZero();
        LongStream.range(0, 20).forEach(losses::reported);
        assertThat(losses.share(100, 6)).isZero();
    }

    @ParameterizedTest
    @CsvSource({"0, 0.002", "0.05, 0.05"})
    void asManyJobsAreOverdueByChanceAsAreLost(double share, double tail) {
        double limit = Losses.of(share).overdueAfter(10, 0.6);
        long overdue = DoubleStream.generate(() -> 10 * Math.exp(0.6 * random.nextGaussian() - 0.18))
                .limit(500_000)
                .filter(size -> size > limit)
                .count();
        assertClose(overdue / 500_000.0, tail, 0.1);
    }

    @Test
    void aRecentJobOfUnknownWorkBorrowsTheErrorOfTheOneBefore() {
        RecentJobs recent = new RecentJobs();
        LongStream.range(0, 3).forEach(job -> recent.add(job, 10 + job, 1 + job, 0.5, 1, 0, 1));
        recent.served(0, 2);
        recent.discard(1);
        assertThat(recent.sample().jobs())
                .containsExactly(new RecordedJob(0, 1, 2, 1, 0), new RecordedJob(2, 3, 6, 1, 0));
    }

    @Test
    void oneOutlierIsNotLentToEveryJobThatIsStillWaiting() {
        RecentJobs recent = new RecentJobs();
        LongStream.range(0, 6).forEach(job -> recent.add(job, job, 1, 0.5, 1, 0, 1));
        recent.served(0, 0.5);
        recent.served(1, 2);
        recent.served(2, 100);
        assertThat(recent.sample().jobs())
                .extracting(RecordedJob::size)
                .containsExactly(0.5, 2.0, 100.0, 100.0, 2.0, 0.5);
    }

    @Test
    void aBorrowedErrorMakesNoJobLongerThanItsStay() {
        RecentJobs recent = new RecentJobs();
        recent.add(0, 0, 0.02, 0, 1, 0, 1);
        recent.served(0, 1);
        recent.add(1, 1, 0.9, 0, 1, 0, 1);
        assertThat(recent.sample().jobs().get(1).size()).isEqualTo(45);
        recent.servedAtMost(1, 1.2);
        assertThat(recent.sample().jobs().get(1).size()).isEqualTo(1.2);
    }
}
