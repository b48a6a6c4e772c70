package io.usher.live.supervisor;

import static org.assertj.core.api.Assertions.assertThat;

import io.usher.live.estimate.FarmEstimate;
import io.usher.live.estimate.Losses;
import io.usher.live.estimate.QueueGain;
import io.usher.live.estimate.ServerEstimate;
import io.usher.live.estimate.Throughput;
import io.usher.live.estimate.Workers;
import io.usher.live.health.BackendHealth;
import io.usher.live.ledger.Backend;
import io.usher.model.server.Server;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LimitTrialsTest {
    private final LimitTrials trials = new LimitTrials();
    private FarmEstimate before = farm(4);
    private double now;
    private double trialEnd;
    private boolean gainless;

    private static FarmEstimate farm(int servers) {
        Workers one = new Workers(1, true, false, false);
        return FarmEstimate.of(
                IntStream.range(0, servers)
                        .mapToObj(i -> new ServerEstimate(
                                i,
                                Server.of("s" + i),
                                new Backend("s" + i),
                                1,
                                one,
                                1,
                                ServerEstimate.NO_LIMIT,
                                QueueGain.NONE,
                                false,
                                new BackendHealth().at(0)))
                        .toList(),
                0.1,
                30,
                Losses.NONE,
                false,
                false);
    }

    /** The share of this time that is spent in trials, in which up to 32 of the waiting jobs go to the servers. */
    private double inTrials(FarmEstimate farm, int waiting, double seconds) {
        int steps = (int) (seconds / 0.02);
        int tried = 0;
        for (int step = 0; step < steps; step++) {
            now += 0.02;
            int atServers = now < trialEnd ? Math.min(32, waiting) : 0;
            LimitTrials.Queues queues =
                    new LimitTrials.Queues(waiting - atServers, atServers, false, false, now < trialEnd);
            trialEnd = Math.max(trialEnd, now + trials.review(before, farm, queues, List.of(), gainless, now));
            tried += now < trialEnd ? 1 : 0;
            before = farm;
        }
        return (double) tried / steps;
    }

    @Test
    void theFirstQueueIsTriedAtOnceAndTheSameOneThenSeldom() {
        assertThat(inTrials(before, 0, 10)).isZero();
        assertThat(inTrials(before, 20, 2)).isOne();
        assertThat(inTrials(before, 20, 600)).isBetween(0.02, 0.07);
    }

    @Test
    void aFarLongerQueueIsTriedAtOnce() {
        inTrials(before, 5, 10);
        assertThat(inTrials(before, 5, 2)).isZero();
        assertThat(inTrials(before, 40, 2)).isOne();
    }

    @Test
    void whereHoldingGainsNothingTheTrialsGoOn() {
        gainless = true;
        assertThat(inTrials(before, 20, 600)).isGreaterThan(0.99);
    }

    /** Three of the four workers are busy while jobs are held, and all four in a trial. */
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void anIdleWorkerTellsAgainstTheLimitsUnlessItIsKeptForCheapJobs(boolean flooded) {
        boolean gained = false;
        for (int step = 0; step < 6000; step++) {
            now += 0.02;
            boolean inTrial = now % 15 > 12;
            LimitTrials.Queues queues = new LimitTrials.Queues(40, inTrial ? 32 : 0, false, flooded, inTrial);
            Throughput done = new Throughput(0.02 * (inTrial ? 4 : 3), 0, 0, 0.02);
            trials.review(before, before, queues, List.of(done), false, now);
            gained |= trials.gained();
        }
        assertThat(gained).isNotEqualTo(flooded);
    }

    @Test
    void aProofIsOfTheServersThatItWasMadeOn() {
        inTrials(before, 20, 10);
        assertThat(inTrials(before, 20, 2)).isZero();
        assertThat(inTrials(farm(5), 20, 2)).isOne();
    }
}
