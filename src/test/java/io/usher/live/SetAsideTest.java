package io.usher.live;

import static org.assertj.core.api.Assertions.assertThat;

import io.usher.live.health.BackendStatus;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Each ground on which a job stops counting. A backlog of 0 shows that a worker is taken as free. */
class SetAsideTest {
    private static TrackerRig rig(int workers) {
        return new TrackerRig(
                "{arrivals: {type: poisson, rate: 0.1}, jobSize: 1, servers: [{id: a, workers: %d}], policy: {type: jsq}}",
                workers);
    }

    private static void serve(TrackerRig rig, double seconds) {
        rig.place("{id: served, size: " + seconds + "}");
        rig.now += seconds;
        rig.complete("id: served");
    }

    private static TrackerRig rigWithLosses() {
        TrackerRig rig = rig(1);
        for (int loss = 0; loss < 5; loss++) {
            rig.place("size: 1");
            rig.now += 1;
            serve(rig, 5);
        }
        rig.tracker.state();
        return rig;
    }

    @Test
    void aJobIsSetAsideWhenOneThatShouldHaveWaitedForItIsServed() {
        TrackerRig rig = rig(1);
        rig.place("{id: gone, size: 100}");
        rig.now = 1;
        serve(rig, 20);
        assertThat(rig.queue("a").backlog()).isZero();
        assertThat(rig.counts()).as("it is still in flight").containsExactly(1);
        assertThat(rig.complete("id: gone")).isTrue();
    }

    @Test
    void aQuickReplyMayHaveSkippedTheQueueAndSetsNoJobAside() {
        TrackerRig rig = rig(1);
        rig.place("{id: long, size: 100}");
        rig.tracker.state();
        rig.now = 1;
        serve(rig, 0.001);
        assertThat(rig.queue("a").backlog()).isGreaterThan(90);
    }

    @Test
    void anOverdueJobIsSetAsideOnlyOnceALaterOneIsServed() {
        TrackerRig rig = rig(2);
        Stream.of("{id: gone, size: 0.1}", "{id: other, size: 1}").forEach(rig::place);
        rig.now = 1;
        assertThat(rig.queue("a").backlog()).isPositive();
        rig.complete("id: other");
        rig.place("size: 1");
        assertThat(rig.queue("a").backlog()).isZero();
    }

    @Test
    void whereLossesAreCommonItIsSetAsideAtOnceButAServerThatServesNothingIsFoundToHang() {
        TrackerRig rig = rigWithLosses();
        Stream.of(true, true, false).forEach(setAside -> {
            rig.place("size: 0.1");
            rig.now += 3;
            assertThat(rig.queue("a").backlog() == 0).isEqualTo(setAside);
        });
        assertThat(rig.queue("a").condition()).isEqualTo(BackendStatus.HUNG);
    }

    @Test
    void aServerThatIsMerelySlowNeverHasMoreThanTwoJobsSetAside() {
        TrackerRig rig = rigWithLosses();
        IntStream.range(0, 20).forEach(job -> rig.place("{size: 0.01, id: j" + job + "}"));
        for (int job = 0; job < 10; job++) {
            for (int look = 0; look < 4; look++) {
                rig.now += 0.1;
                rig.tracker.state();
            }
            rig.complete("id: j" + job);
        }
        assertThat(rig.queue("a").backlog()).isGreaterThan(7 * 0.01);
    }

    @Test
    void theJobBehindOneThatWasGivenUpIsNotTimed() {
        TrackerRig rig = new TrackerRig("{learn: true, servers: [{id: a}]}");
        rig.work = random -> new TrackerRig.Work(0.01 + 0.02 * random.nextDouble(), null, null);
        rig.run(40, 20);
        rig.pass(1);
        double before = rig.tracker.state().estimates().meanSize();
        for (int round = 0; round < 20; round++) {
            Stream.of("id: left", "id: next").forEach(rig::place);
            rig.complete("{id: left, outcome: aborted}");
            rig.now += 0.04;
            rig.complete("id: next");
        }
        assertThat(rig.tracker.state().estimates().meanSize()).isEqualTo(before);
    }
}
