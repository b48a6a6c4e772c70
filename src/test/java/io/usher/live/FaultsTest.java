package io.usher.live;

import static io.usher.testing.NumberAssertions.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.usher.live.health.BackendStatus;
import io.usher.live.job.Caller;
import io.usher.live.job.TrackedJob;
import io.usher.testing.RunsConcurrently;
import io.usher.testing.TestSystem;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The ways in which such services fail in the field. */
class FaultsTest {
    private static final String DECLARED =
            "{arrivals: {type: poisson, rate: 0.5}, jobSize: 1, servers: %s, policy: {type: lwl}}";
    private static final String LEARNING = "{learn: true, servers: %s, policy: {type: lwl}}";

    private static TrackerRig rig(String system, int servers) {
        return new TrackerRig(system, TestSystem.servers(servers, ""));
    }

    @Test
    void aServerThatFailsFastLosesItsShareAndIsProbedBackIn() {
        TrackerRig rig = rig(LEARNING, 4);
        rig.run(100, 10);
        rig.failing.add("s2");
        assertThat(rig.run(100, 60).share("s2")).isBetween(0.001, 0.01);
        assertThat(rig.queue("s2").condition()).isEqualTo(BackendStatus.FAILING);
        assertThat(rig.queue("s2").speed()).isEqualTo(1);
        assertThat(rig.log).containsOnlyOnce("The server 's2' is now failing.");
        rig.failing.clear();
        rig.run(100, 20);
        assertThat(rig.run(100, 20).share("s2")).isCloseTo(0.25, within(0.02));
    }

    @Test
    void jobsThatFailEverywhereTakeNoServerOut() {
        TrackerRig rig = rig(LEARNING, 3);
        rig.failing.addAll(List.of("s0", "s1", "s2"));
        assertThat(rig.run(100, 10).share("s0")).isCloseTo(1 / 3.0, within(0.02));
        assertThat(rig.tracker.state().estimates().samples()).isZero();
        assertThat(rig.tracker.state().servers())
                .allMatch(queue -> queue.condition() == BackendStatus.UP && queue.failed() > 300);
        assertThat(rig.log).noneMatch(line -> line.contains("is now"));
    }

    @RunsConcurrently
    @ParameterizedTest
    @ValueSource(strings = {DECLARED, LEARNING, "{learn: true, servers: %s}"})
    void jobsOneAtATimeAreSharedEvenly(String system) {
        TrackerRig rig = rig(system, 3);
        Map<String, Integer> taken = new HashMap<>();
        for (int job = 0; job < 300; job++) {
            taken.merge(rig.place("id: j" + job), 1, Integer::sum);
            rig.now += 0.01 * (0.5 + rig.random.nextDouble());
            rig.complete("id: j" + job);
        }
        assertThat(taken.values()).containsExactly(100, 100, 100);
    }

    @RunsConcurrently
    @ParameterizedTest
    @ValueSource(strings = {DECLARED, LEARNING})
    void jobsAtOnceAreSharedEvenly(String system) {
        TrackerRig rig = rig(system, 2);
        Stream.generate(() -> CompletableFuture.runAsync(() -> rig.place("size: 1"), task -> new Thread(task).start()))
                .limit(16)
                .toList()
                .forEach(CompletableFuture::join);
        assertThat(rig.counts()).containsExactly(8, 8);
    }

    @Test
    void lostCompletionsExpireAndDoLittleHarm() {
        TrackerRig rig = rig(LEARNING, 4);
        double sound = rig.run(140, 60).meanResponse();
        rig.lostShare = 0.1;
        TrackerRig.Tally lossy = rig.run(140, 120);
        assertThat(lossy.meanResponse()).isLessThan(1.5 * sound);
        assertThat(rig.tracker.state().servers()).allMatch(LiveState.Queue::available);
        rig.pass(61);
        assertThat(rig.counts()).containsOnly(0);
        assertClose(rig.tracker.state().expired(), lossy.total() / 10.0, 0.1);
    }

    @Test
    void aLeaseCanBeRenewedAndALateCompletionIsHarmless() {
        TrackerRig rig = rig(DECLARED, 2);
        String server = rig.place("{id: a, size: 1, lease: 5}");
        rig.now = 4;
        assertThat(rig.place("{id: a, lease: 5}")).isEqualTo(server);
        rig.now = 8;
        assertThat(rig.counts()).containsExactly(1, 0);
        rig.now = 9.5;
        assertThat(rig.tracker.state().expired()).isEqualTo(1);
        rig.place("{id: b, eligible: [s0]}");
        assertThat(rig.complete("id: a")).isFalse();
        assertThat(rig.counts()).containsExactly(1, 0);
    }

    @Test
    void oddCompletionsLeaveNoCountBehind() {
        TrackerRig rig = rig(DECLARED, 2);
        rig.place("id: twice");
        assertThat(List.of(rig.complete("id: twice"), rig.complete("id: twice"), rig.complete("id: early")))
                .containsExactly(true, false, false);
        rig.place("id: early");
        assertThat(rig.counts()).containsOnly(0);
        rig.place("{id: early, eligible: [s0]}");
        assertThat(rig.counts()).as("a completion answers for one job").containsExactly(1, 0);
        rig.complete("id: early");

        rig.place("{id: twice, eligible: [s0]}");
        rig.place("{id: old, eligible: [s1]}");
        rig.define(DECLARED, TestSystem.servers(1, ""));
        rig.define(DECLARED, TestSystem.servers(2, ""));
        rig.place("{id: new, eligible: [s1]}");
        rig.complete("{id: old, server: s1}");
        assertThat(rig.counts()).containsExactly(1, 1);
    }

    @Test
    void afterARetryTheServerThatDidTheWorkGetsTheCredit() {
        TrackerRig rig = new TrackerRig(LEARNING, "[{id: a}, {id: b, address: 'b:80'}]");
        rig.place("{id: r, eligible: [a]}");
        rig.complete("{id: r, server: 'b:80', duration: 0.25}");
        assertThat(rig.tracker.state().servers())
                .extracting("count", "completed", "failed")
                .containsExactly(Assertions.tuple(0, 0L, 1L), Assertions.tuple(0, 1L, 0L));
        assertThat(rig.tracker.state().estimates().meanSize()).isEqualTo(0.25);
    }

    @Test
    void anOverdueJobNeverMakesItsServerLookIdle() {
        TrackerRig rig = rig(DECLARED, 2);
        rig.place("size: 1");
        rig.now = 0.4;
        assertThat(rig.queue("s0").backlog()).isCloseTo(0.6, within(0.01));
        for (rig.now = 1; rig.now < 9; rig.now += 0.25) {
            assertThat(rig.queue("s0").backlog()).isGreaterThan(rig.now < 2 ? 0.15 : 0.99);
            assertThat(rig.place("{id: next, size: 1}")).isEqualTo("s1");
            rig.complete("id: next");
        }
    }

    @Test
    void aServerThatHangsIsTakenOutAndProbedBackIn() {
        TrackerRig rig = rig(LEARNING, 4);
        rig.run(100, 10);
        rig.hanging.add("s1");
        assertThat(rig.run(100, 30).jobs().get("s1")).isBetween(2, 12);
        assertThat(rig.queue("s1").condition()).isEqualTo(BackendStatus.HUNG);
        rig.recover();
        rig.run(100, 20);
        assertThat(rig.run(100, 20).share("s1")).isCloseTo(0.25, within(0.02));
    }

    /** A quiet farm has it back within ten minutes, a busy one within a lease, and one that queues at once. */
    @ParameterizedTest
    @CsvSource({"2, 200, 2, 620", "2, 200, 140, 70", "170, 10, 170, 10"})
    void aServerWhoseStuckJobsAreNeverReportedComesBackSoonerOnABusyFarm(
            double rateInHang, double secondsOfHang, double rateAfter, double secondsAfter) {
        TrackerRig rig = rig(LEARNING, 4);
        rig.run(100, 10);
        rig.hanging.add("s1");
        rig.run(rateInHang, secondsOfHang);
        assertThat(rig.queue("s1").condition()).isEqualTo(BackendStatus.HUNG);
        rig.hanging.clear();
        rig.run(rateAfter, secondsAfter);
        assertThat(rig.queue("s1").condition()).isEqualTo(BackendStatus.UP);
    }

    @Test
    void aServerAddedUnderLoadRampsUp() {
        TrackerRig rig = rig(LEARNING, 3);
        rig.run(130, 20);
        List<Integer> before = rig.counts();
        rig.speeds.put("s3", 0.25);
        rig.define(LEARNING, TestSystem.servers(4, ""));
        assertThat(rig.counts().subList(0, 3)).isEqualTo(before).anyMatch(count -> count > 0);
        assertThat(rig.run(130, 3).share("s3"))
                .as("it takes a job only when it has the fewest")
                .isBetween(0.01, 0.25 / 2);
        assertThat(rig.run(130, 57).share("s3")).isPositive().isLessThan(0.25 / 3.25);
        assertClose(rig.queue("s3").speed() / rig.queue("s0").speed(), 0.25, 0.1);
        rig.speeds.clear();
        rig.run(130, 30);
        assertThat(rig.run(130, 20).share("s3")).isCloseTo(0.25, within(0.03));
    }

    @RunsConcurrently
    @ParameterizedTest
    @ValueSource(ints = {0, 500})
    void aServerThatDrewThreeHugeJobsRecovers(int jobsBefore) {
        TrackerRig rig = rig(LEARNING, 3);
        rig.run(50, jobsBefore / 50.0);
        for (int job = 0; job < 3; job++) {
            rig.pass(1);
            rig.place("{id: huge, eligible: [s0]}");
            rig.pass(3);
            rig.complete("id: huge");
        }
        rig.run(50, 20);
        assertThat(rig.run(50, 20).share("s0")).isCloseTo(1 / 3.0, within(0.04));
    }

    @RunsConcurrently
    @ParameterizedTest
    @CsvSource({
        "10, 58, ''",
        "58, 10, ''",
        "10, 58, 'arrivals: {type: poisson, rate: 1}, jobSize: 1, observe: counts,'",
        "58, 10, 'arrivals: {type: poisson, rate: 1}, jobSize: 1,'"
    })
    void ofTwoIdleServersTheFastOneWins(int first, int second, String traffic) {
        TrackerRig rig = new TrackerRig(
                "{%s learn: %s, servers: [{id: s%d, speed: %3$d}, {id: s%d, speed: %4$d}]}",
                traffic, traffic.isEmpty(), first, second);
        for (int job = 0; job < 10; job++) {
            assertThat(rig.place("id: j")).isEqualTo("s58");
            rig.now += 0.02;
            rig.complete("id: j");
        }
    }

    @Test
    void overloadAndSilenceAreExplainedAndClearByThemselves() {
        TrackerRig rig = rig("{learn: true, servers: %s}", 4);
        assertThat(rig.tracker.state().degraded()).contains("learning");
        rig.run(150, 20);
        assertThat(rig.tracker.state().degraded()).isNull();
        rig.run(260, 10);
        assertThat(rig.tracker.state().degraded()).contains("overloaded");
        assertThat(rig.tracker
                        .place(TrackedJob.of(null, null, null), Caller.API)
                        .decision()
                        .fallback()
                        .rule())
                .isEqualTo("least-connections");
        rig.run(120, 20);
        assertThat(rig.tracker.state().degraded()).isNull();
        rig.pass(10);
        rig.run(120, 1e-9);
        rig.pass(3600);
        assertThat(rig.tracker.state().degraded()).contains("stopped");
        rig.run(120, 1);
        assertThat(rig.tracker.state().degraded()).isNull();
        assertThat(rig.tracker.state().estimates().arrivalRate()).isBetween(100.0, 200.0);
    }

    @Test
    void aServerWhoseClientsKeepGivingUpIsTakenOut() {
        TrackerRig rig = rig(DECLARED, 2);
        for (int job = 0; job < 4; job++) {
            rig.place("{id: j, size: 0.02, eligible: [s0]}");
            rig.now += 1;
            rig.complete("{id: j, outcome: aborted}");
        }
        assertThat(rig.queue("s0").available()).isFalse();
    }

    @Test
    void aLostCompletionDoesNotKeepASharingServerOut() {
        TrackerRig rig = new TrackerRig(
                "{arrivals: {type: poisson, rate: 1}, jobSize: 0.02, observe: counts, servers: %s, policy: {type: jsq}}",
                TestSystem.servers(2, "discipline: ps"));
        rig.place("id: lost");
        rig.run(20, 10);
        assertThat(rig.queue("s0").condition()).isEqualTo(BackendStatus.UP);
    }

    @Test
    void aDurationInTheWrongUnitIsNotLearned() {
        TrackerRig rig = rig(LEARNING, 2);
        rig.place("id: j");
        rig.now = 0.25;
        rig.complete("{id: j, duration: 250}");
        assertThat(rig.tracker.state().estimates().meanSize()).isEqualTo(0.25);
    }
}
