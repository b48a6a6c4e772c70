package io.usher.live.supervisor;

import static org.assertj.core.api.Assertions.assertThat;

import io.usher.live.ledger.ArrivedJob;
import io.usher.live.ledger.SizeEstimate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.lifecycle.BeforeTry;
import org.junit.jupiter.api.Test;

class StandingQueueTest {
    private static final int WORKERS = 4;

    private StandingQueue queue = new StandingQueue();
    private final List<ArrivedJob> others = new ArrayList<>();
    private double now;

    @BeforeTry
    void startAfresh() {
        queue = new StandingQueue();
    }

    private List<ArrivedJob> jobs(int count, String jobClass, double size) {
        SizeEstimate estimate = new SizeEstimate(jobClass, Double.NaN, size, 0.3, true, false, false);
        return Collections.nCopies(count, new ArrivedJob(null, null, 0, now, estimate, 1, 0, 1e9));
    }

    /** One more job of half a second comes, and then this many of its class are at the farm. */
    private boolean standsAt(int count) {
        now++;
        List<ArrivedJob> present = new ArrayList<>(others);
        present.addAll(jobs(count, "/archive", 0.5));
        return queue.review(present, WORKERS) == 0.5;
    }

    private int arrivalsUntilItStandsAt(int count) {
        int arrivals = 1;
        while (!standsAt(count) && arrivals < 1000) {
            arrivals++;
        }
        return arrivals;
    }

    @Property(tries = 50, seed = "1")
    void theQueueOfIndependentArrivalsAtFullLoadDoesNotStand(@ForAll long seed) {
        Random random = new Random(seed);
        int count = 100;
        for (int arrival = 0; arrival < 300; arrival++) {
            count++;
            while (random.nextBoolean() && count > 0) {
                count--;
            }
            assertThat(standsAt(count)).isFalse();
        }
    }

    @Property(tries = 50, seed = "1")
    void thatOfACrawlerWhichPausesOnSomeConnectionsDoes(
            @ForAll long seed, @ForAll @IntRange(min = 24, max = 200) int connections) {
        Random random = new Random(seed);
        for (int arrival = 0; arrival < 200; arrival++) {
            standsAt(connections - random.nextInt(5));
        }
        assertThat(standsAt(connections)).isTrue();
    }

    @Test
    void jobsThatAllHaveAWorkerAreNoQueue() {
        assertThat(arrivalsUntilItStandsAt(WORKERS)).isEqualTo(1000);
    }

    @Test
    void itGoesOnStandingWhileLongerJobsGatherBehindIt() {
        arrivalsUntilItStandsAt(24);
        others.addAll(jobs(20, "/report", 1));
        assertThat(standsAt(24)).isTrue();
    }

    @Test
    void aQueueThatHasGrownNeedsTwiceTheEvidence() {
        int first = arrivalsUntilItStandsAt(24);
        assertThat(arrivalsUntilItStandsAt(31)).isEqualTo(2 * first);
    }
}
