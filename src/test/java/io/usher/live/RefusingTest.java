package io.usher.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.usher.live.job.Caller;
import io.usher.live.job.Placement;
import io.usher.live.job.Refusal;
import io.usher.live.job.TrackedJob;
import io.usher.policy.CostBreakdown;
import io.usher.policy.Decision;
import io.usher.testing.TestSystem;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** Refusals, routes and fair shares, one call at a time on a manual clock. */
class RefusingTest {
    private static final String FARM =
            "{arrivals: {type: poisson, rate: 0.1}, jobSize: 1, policy: {type: lwl}, hold: %s, servers: %s}";

    private final List<String> released = new ArrayList<>();
    private TrackerRig rig;

    private void open(String hold) {
        rig = new TrackerRig(FARM, hold, "[{id: a}]");
    }

    private CompletableFuture<Placement> send(String job) {
        CompletableFuture<Placement> reply =
                rig.tracker.placeWhenFree(TestSystem.read(job, TrackedJob.class), Caller.API);
        reply.thenAccept(placement -> released.add(placement.id()));
        return reply;
    }

    /** Null unless the job has been refused. */
    private static Refusal refusal(CompletableFuture<Placement> reply) {
        return (Refusal) reply.handle((placement, failure) -> failure).getNow(null);
    }

    private void finishAll() {
        rig.tracker.state();
        for (int i = 0; i < released.size(); i++) {
            rig.complete("id: " + released.get(i));
        }
    }

    @Test
    void aJobThatCannotFinishInTimeIsRefusedAsItComes() {
        open("{patience: 5}");
        send("{id: first, size: 3}");
        assertThat(send("{size: 1}")).isNotDone();
        Refusal refusal = refusal(send("{size: 4, holdingCost: 3}"));
        assertThat(refusal.reason).isEqualTo(Refusal.Reason.LATE);
        assertThat(refusal.retryAfter).isEqualTo(4);
        assertThat(refusal.priced.decision().actions())
                .containsExactly(
                        Decision.Action.of(Decision.REFUSE, new CostBreakdown(3 * 5, 0, 0, 0)),
                        Decision.Action.of(0, new CostBreakdown(0, 3 * 8, 0, 0)).as(Decision.Step.WAIT));
    }

    @Test
    void withoutAPatienceNothingIsRefusedAndADeadlineIsAnError() {
        open("true");
        send("{size: 1000}");
        assertThat(send("{size: 1000}")).isNotDone();
        assertThat(rig.tracker.state().refusals()).isNull();
        assertThatThrownBy(() -> send("{deadline: 1}")).hasMessageContaining("hold.patience");
    }

    @Test
    void aJobHasItsOwnPatienceAndIsRefusedOnceThatRunsOut() {
        open("{patience: 5, max: 100}");
        assertThat(refusal(send("{size: 6}"))).isNotNull();
        assertThat(send("{size: 6, deadline: 7}").join().decision().actions())
                .extracting(Decision.Action::refuses, Decision.Action::cost)
                .containsExactly(tuple(false, 6.0), tuple(true, 7.0));
        CompletableFuture<Placement> patient = send("{size: 1, deadline: 9}");
        rig.runTimers(5);
        assertThat(patient).isNotDone();
        rig.runTimers(3.1);
        assertThat(refusal(patient).reason).isEqualTo(Refusal.Reason.LATE);
    }

    @Test
    void aJobWaitsForAFastServerIfTheFreeOneIsTooSlowForIt() {
        rig = new TrackerRig(FARM, "{patience: 4.5}", "[{id: fast, speed: 1.2}, {id: slow}]");
        send("{id: first, size: 0.1}");
        CompletableFuture<Placement> large = send("{size: 5}");
        send("{id: small, size: 0.01}");
        assertThat(large).isNotDone();
        rig.complete("id: first");
        assertThat(large.join().server().id()).isEqualTo("fast");
    }

    @Test
    void aRouteThatSeemsTooSlowStillGetsAnIdleWorkerSoThatItsSizeIsCorrected() {
        rig = new TrackerRig("{learn: true, hold: {patience: 1}, servers: [{id: a, limit: 1}]}");
        for (int job = 0; job < 5; job++) {
            assertThat(send("{class: /export, id: j" + job + "}")).isCompleted();
            rig.now += 3;
            rig.complete("id: j" + job);
        }
        assertThat(refusal(send("{class: /export, deadline: 1}"))).isNotNull();
        send("{class: /export}");
        assertThat(refusal(send("{class: /export}"))).isNotNull();
    }

    @Test
    void aServerThatIsOutIsProbedOnlyWithAJobThatCanFinishThereInTime() {
        rig = new TrackerRig(FARM, "{patience: 4}", "[{id: a}, {id: b, speed: 2}]");
        rig.failing.add("a");
        rig.run(200, 1);
        rig.pass(10);
        assertThat(refusal(send("{size: 9}"))).isNotNull();
        assertThat(send("{size: 5}").join().server().id()).isEqualTo("b");
        assertThat(send("{size: 3}").join().decision().fallback().reason()).contains("probe of 'a'");
    }

    @Test
    void pastMaxJobsTheLastInTheOrderIsRefused() {
        open("{patience: 100, maxJobs: 1}");
        send("{}");
        CompletableFuture<Placement> large = send("{size: 9}");
        assertThat(send("{size: 1}")).isNotDone();
        assertThat(refusal(large).reason).isEqualTo(Refusal.Reason.FULL);
        assertThat(rig.tracker.state().refusals().total())
                .isEqualTo(Map.of("late", 0L, "overload", 0L, "share", 0L, "full", 1L));
    }

    @Test
    void aRouteGivesItsPriorityAndCostUnlessTheJobHasItsOwn() {
        open("true, routes: [{prefix: /health, priority: -1}, {prefix: /pay, holdingCost: 10}]");
        Stream.of(
                        "{id: first}",
                        "{id: plain, class: /a}",
                        "{id: own, class: /health, priority: 1}",
                        "{id: dear, class: POST /pay/7}",
                        "{id: sly, class: /health/../a, size: 2}",
                        "{id: check, class: 'GET /health?full', size: 9}")
                .forEach(this::send);
        finishAll();
        assertThat(released).containsExactly("first", "check", "dear", "plain", "sly", "own");
    }

    @Test
    void aClientFarOverItsShareGoesBehindTheOthersOfItsPriority() {
        open("true");
        IntStream.range(0, 12).forEach(job -> send("{client: 203.0.113.9, id: c" + job + "}"));
        send("{id: user, client: key, size: 2}");
        send("{id: last, client: other, size: 0.1, priority: 1}");
        assertThat(rig.tracker.state().overShare()).singleElement().satisfies(client -> {
            assertThat(client.network()).isEqualTo("203.0.113.0/24");
            assertThat(client.share()).isEqualTo(0.851);
        });
        finishAll();
        assertThat(released).startsWith("c0", "user", "c1", "c2").endsWith("c11", "last");
    }

    @Test
    void aNameGivesNoPlaceAheadOfJobsThatHaveNone() {
        open("true");
        IntStream.range(0, 20).forEach(job -> send("{id: j" + job + "}"));
        send("{id: named, client: me}");
        finishAll();
        assertThat(released).endsWith("j19", "named");
    }

    @Property(tries = 100, seed = "1")
    void everyJobIsServedOrRefusedAndNoneStartsTooLate(@ForAll long seed) {
        Random random = new Random(seed);
        rig = new TrackerRig(FARM, "{patience: 4, maxJobs: 20}", "[{id: a}, {id: b, workers: 2, speed: 2}]");
        released.clear();
        List<CompletableFuture<Placement>> replies = new ArrayList<>();
        List<Runnable> checks = new ArrayList<>();
        for (int job = 0, done = 0; job < 200; job++) {
            double size = 3 * random.nextDouble();
            double deadline = 8 * random.nextDouble();
            CompletableFuture<Placement> reply = send("{size: %s, deadline: %s, priority: %d, client: c%d}"
                    .formatted(size, deadline, random.nextInt(2), random.nextInt(1 + random.nextInt(9))));
            replies.add(reply);
            reply.thenAccept(placed -> checks.add(() ->
                    assertThat(placed.held() + size / placed.server().speed()).isLessThan(deadline + 1e-9)));
            rig.runTimers(0.1 * random.nextDouble());
            if (random.nextInt(4) == 0 && done < released.size()) {
                rig.complete("id: '" + released.get(done++) + "'");
            }
        }
        rig.runTimers(9);
        checks.forEach(Runnable::run);
        assertThat(replies).allMatch(CompletableFuture::isDone);
        assertThat(rig.tracker.state().refusals().total().values().stream().reduce(0L, Long::sum))
                .isEqualTo(200L - released.size());
    }
}
