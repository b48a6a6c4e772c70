package io.usher.live;

import static org.assertj.core.api.Assertions.assertThat;

import io.usher.live.estimate.SavedServer;
import io.usher.live.job.Caller;
import io.usher.live.job.Placement;
import io.usher.live.job.TrackedJob;
import io.usher.policy.Decision;
import io.usher.policy.ReleaseOrder;
import io.usher.testing.TestSystem;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Holding, one call at a time on a manual clock. */
class HoldingTest {
    private static final String FARM =
            "{arrivals: {type: poisson, rate: 0.1}, jobSize: 1, policy: {type: lwl}, hold: %s, servers: %s}";

    private final List<String> released = new ArrayList<>();
    private TrackerRig rig;

    private void open(String hold, String servers) {
        rig = new TrackerRig(FARM, hold, servers);
    }

    private CompletableFuture<Placement> send(String job) {
        CompletableFuture<Placement> reply =
                rig.tracker.placeWhenFree(TestSystem.read(job, TrackedJob.class), Caller.API);
        reply.thenAccept(placement ->
                released.add(placement.id() + ">" + placement.server().id()));
        return reply;
    }

    private void finishAll() {
        for (int i = 0; i < released.size(); i++) {
            rig.complete("id: " + released.get(i).split(">")[0]);
        }
    }

    @Test
    void theOrderFollowsPriorityThenSizeOverHoldingCost() {
        open("true", "[{id: a}]");
        Stream.of(
                        "{id: first}",
                        "{id: long, size: 9}",
                        "{id: short, size: 1}",
                        "{id: dear, size: 9, holdingCost: 3}",
                        "{id: urgent, size: 20, priority: -1}")
                .forEach(this::send);
        assertThat(rig.tracker.state().held()).isEqualTo(4);
        finishAll();
        assertThat(released).containsExactly("first>a", "urgent>a", "short>a", "dear>a", "long>a");
    }

    @Test
    void aLongJobLeavesTheLastWorkerToShortOnes() {
        open("true", "[{id: a}, {id: b}]");
        for (int job = 0; job < 100; job++) {
            send("{size: 1, id: j" + job + "}");
            rig.now++;
            rig.complete("id: j" + job);
        }
        released.clear();
        Stream.of("{id: long, size: 9}", "{id: longer, size: 10}", "{id: short, size: 1}")
                .forEach(this::send);
        assertThat(released).containsExactly("long>a", "short>b");
    }

    @Test
    void aLongJobIsOvertakenOnlyForAWhile() {
        open("{max: 1000}", "[{id: a}]");
        send("{id: j0, size: 1}");
        CompletableFuture<Placement> large = send("{id: long, size: 5}");
        for (int job = 1; !large.isDone(); job++) {
            send("{size: 1, id: j" + job + "}");
            rig.now++;
            rig.complete("id: j" + (job - 1));
        }
        assertThat(large.join().held()).isBetween(2.0 * (5 - 1), ReleaseOrder.FACTOR * 5);
    }

    @Test
    void aShortJobPassesADeclaredLimitInALaneAtThePriceOfWhatItDoesToTheLongOne() {
        rig = new TrackerRig("{learn: true, hold: true, servers: [{id: a, limit: 1}]}");
        for (int job = 0; job < 200; job++) {
            rig.place("{id: j" + job + ", class: " + (job % 2 == 0 ? "/page}" : "/report}"));
            rig.now += job % 2 == 0 ? 1 : 10;
            rig.complete("id: j" + job);
        }
        Stream.of("{id: long, class: /report}", "{id: alike, class: /report}").forEach(this::send);
        Decision.Action lane =
                send("{id: short, class: /page}").join().decision().actions().get(0);
        assertThat(released).containsExactly("long>a", "short>a");
        assertThat(lane.step()).isEqualTo(Decision.Step.LANE);
        // At half pace it takes 2 s, in which the long job loses 1 s.
        assertThat(new double[] {lane.breakdown().own(), lane.breakdown().present()})
                .containsExactly(new double[] {2, 1}, Assertions.within(0.1));
    }

    @Test
    void jobsThatMayTakeOnlyOneServerFillItsCoresThoughOthersAreIdle() {
        rig = new TrackerRig("{learn: true, hold: true, servers: [{id: a}, {id: b}]}");
        rig.run(10, 5);
        rig.pass(10);
        SavedEstimates saved = rig.tracker.save();
        rig.tracker.restore(new SavedEstimates(
                saved.sizes(),
                saved.servers().stream()
                        .map(server -> new SavedServer(server.id(), null, server.speed(), 1, null, 4.0, 12.0, null))
                        .toList()));
        IntStream.range(0, 4).forEach(job -> send("{eligible: [a]}"));
        assertThat(rig.counts()).containsExactly(4, 0);
        assertThat(rig.tracker.save().servers()).extracting(SavedServer::cores).containsOnly(4.0);
    }

    @Test
    void withLearnAFullQueueKeepsMoving() {
        rig = new TrackerRig("{learn: true, hold: {maxJobs: 2}, servers: [{id: a, limit: 1}]}");
        Stream.of("{id: busy}", "{id: first}", "{id: second}", "{id: third}").forEach(this::send);
        assertThat(released).containsExactly("busy>a", "first>a", "second>a");
    }

    @Test
    void pastMaxOrMaxJobsAJobIsPlacedAtOnce() {
        open("{max: 3, maxJobs: 1}", "[{id: a}]");
        Stream.of("{id: first, size: 100}", "{id: held}", "{id: extra}").forEach(this::send);
        assertThat(released).containsExactly("first>a", "extra>a");
        rig.now = 3;
        rig.tracker.state();
        assertThat(released).endsWith("held>a");
    }

    @Test
    void theLimitIsTheWorkersUnlessItIsDeclaredAndACallerThatCannotWaitPassesIt() {
        open("true", "[{id: a, workers: 2}, {id: b, limit: 3}]");
        IntStream.range(0, 7).forEach(job -> send("{}"));
        assertThat(rig.counts()).containsExactly(2, 3);
        rig.place("eligible: [a]");
        assertThat(rig.tracker.state().servers())
                .extracting("count", "limit")
                .containsExactly(Assertions.tuple(3, 2), Assertions.tuple(3, 3));
    }

    @Test
    void withoutHoldNothingWaits() {
        open("false", "[{id: a}]");
        Stream.of("{}", "{}").forEach(this::send);
        assertThat(released).hasSize(2);
        assertThat(rig.tracker.state().hold()).isNull();
    }

    @Test
    void aJobThatMayTakeOnlyABusyServerBlocksNoOther() {
        open("true", "[{id: a}, {id: b}]");
        Stream.of("{id: x, eligible: [a]}", "{id: y, size: 0.1, eligible: [a]}", "{id: z, size: 5}")
                .forEach(this::send);
        assertThat(released).containsExactly("x>a", "z>b");
    }

    @ParameterizedTest
    @ValueSource(strings = {"speed: 0.1", "fee: 9"})
    void aSlowOrDearServerIsTakenOnlyOnceTheQueueIsLong(String flaw) {
        open("true", "[{id: good}, {id: bad, " + flaw + "}]");
        List<CompletableFuture<Placement>> replies = new ArrayList<>();
        while (released.size() < 2) {
            replies.add(send("{size: 1}"));
        }
        assertThat(replies).hasSizeBetween(8, 11);
        Placement late = replies.get(1).join();
        assertThat(late.server().id()).isEqualTo("bad");
        assertThat(late.decision().actions().get(1).step()).isEqualTo(Decision.Step.WAIT);
        assertThat(TestSystem.costs(late.decision())[1])
                .isEqualTo(10)
                .isLessThanOrEqualTo(TestSystem.costs(late.decision())[0]);
    }

    @Test
    void aCallerThatLeavesOrAJobThatIsReportedIsDropped() {
        open("true", "[{id: a}]");
        send("id: first");
        send("id: left").cancel(false);
        CompletableFuture<Placement> ended = send("id: ended");
        send("id: stays");
        assertThat(rig.complete("{id: ended, outcome: aborted}")).isTrue();
        finishAll();
        assertThat(released).containsExactly("first>a", "stays>a");
        assertThat(ended).isCompletedExceptionally();
        assertThat(rig.counts()).containsOnly(0);
    }

    @Test
    void theSameIdAgainWaitsForTheSameRelease() {
        open("true", "[{id: a}]");
        Stream.of("id: first", "id: twice", "id: twice").forEach(this::send);
        rig.complete("id: first");
        assertThat(released).containsExactly("first>a", "twice>a", "twice>a");
        assertThat(rig.counts()).containsExactly(1);
    }

    @Test
    void ofTwoCallersOnOneIdTheOneThatStaysIsAnswered() {
        open("true", "[{id: a}]");
        send("id: first");
        CompletableFuture<Placement> leaves = send("id: twice");
        CompletableFuture<Placement> stays = send("id: twice");
        leaves.cancel(false);
        rig.complete("id: first");
        assertThat(stays).isCompleted();
        assertThat(rig.counts()).containsExactly(1);
    }

    @Property(tries = 200, seed = "1")
    void inAnyOrderOfEventsEveryCallerIsAnsweredAndNoJobIsLeftBehind(@ForAll long seed) {
        Random random = new Random(seed);
        open("{max: 5, maxJobs: 6}", "[{id: a}, {id: b}]");
        List<CompletableFuture<Placement>> replies = new ArrayList<>(List.of(send("id: j0")));
        for (int event = 0; event < 80; event++) {
            String id = "id: j" + random.nextInt(10);
            switch (random.nextInt(10)) {
                case 0 -> replies.get(random.nextInt(replies.size())).cancel(false);
                case 1 -> rig.define(FARM, "{max: 5}", random.nextBoolean() ? "[{id: a}]" : "[{id: b}, {id: a}]");
                case 2 -> rig.runTimers(random.nextExponential());
                case 3, 4 -> rig.complete(id);
                case 5 ->
                    replies.add(send("{" + id + ", eligible: ["
                            + rig.tracker.state().servers().get(0).id() + "]}"));
                default -> replies.add(send(id));
            }
        }
        rig.runTimers(5.01);
        assertThat(replies).allMatch(CompletableFuture::isDone);
        assertThat(rig.tracker.state().held()).isZero();
        IntStream.range(0, 10).forEach(job -> rig.complete("id: j" + job));
        assertThat(rig.counts()).containsOnly(0);
    }

    @Test
    void quickClientErrorsOnANewRouteDoNotHideItsJobs() {
        rig = new TrackerRig("{learn: true, hold: true, servers: [{id: a, limit: 1}]}");
        rig.run(10, 20);
        rig.pass(1);
        for (int job = 0; job < 2; job++) {
            rig.place("{id: missing, class: /heavy}");
            rig.now += 0.001;
            rig.complete("{id: missing, status: 404}");
        }
        rig.tracker.state();
        Stream.of("{id: x, class: /heavy}", "{id: y, class: /heavy}").forEach(this::send);
        assertThat(released).containsExactly("x>a");
    }

    @Test
    void aNewServerRampsUpOnHeldJobsToo() {
        open("true", "[{id: a}]");
        IntStream.range(0, 80).forEach(job -> send("{}"));
        rig.define(FARM, "true", "[{id: a}, {id: new, workers: 64}]");
        assertThat(rig.queue("new").count()).isBetween(1, 2);
    }

    @Test
    void aFailureOnTheTimerDoesNotKeepAJobPastMax() {
        open("{max: 30}", "[{id: a}, {id: b}]");
        Stream.of("{eligible: [a], size: 1000}", "{eligible: [b], size: 0.1}").forEach(this::send);
        CompletableFuture<Placement> held = send("eligible: [a]");
        rig.onLog = line -> {
            rig.onLog = later -> {};
            throw new IllegalStateException("The log is broken.");
        };
        rig.runTimers(31);
        assertThat(rig.log).anyMatch(line -> line.contains("The log is broken."));
        assertThat(held.getNow(null).held()).isBetween(30.0, 30.1);
    }

    @Test
    void aLostCompletionDoesNotKeepItsPlaceForLong() {
        open("true", "[{id: a, workers: 2}]");
        Stream.of("{id: lost, size: 0.1}", "{id: long, size: 60}", "{id: next}").forEach(this::send);
        rig.now = 2.1;
        rig.tracker.state();
        assertThat(released).endsWith("next>a");
    }

    @Test
    void aHeldJobOutlivesOneOfTheServersThatItNames() {
        open("true", "[{id: a}, {id: b}]");
        Stream.of("id: x", "id: y", "{id: both, eligible: [a, b], serviceTimes: {a: 1, b: 2}}")
                .forEach(this::send);
        CompletableFuture<Placement> onlyA = send("{eligible: [a], priority: -1}");
        rig.define(FARM, "true", "[{id: b}]");
        assertThat(onlyA).isCompletedExceptionally();
        rig.complete("id: y");
        assertThat(released).endsWith("both>b");
    }

    @Test
    void aHeldJobWhoseServersAreAllOutIsAnsweredAsANewOneWouldBe() {
        open("true", "[{id: a}, {id: b}]");
        Stream.of("id: x", "id: y").forEach(this::send);
        CompletableFuture<Placement> held = send("eligible: [a]");
        rig.tracker.drain("a", true, 1);
        assertThat(held).isCompletedExceptionally();
    }

    @Test
    void aJobThatWasGivenUpIsHeldAgainWhenItIsSentAgain() {
        open("true", "[{id: a}]");
        send("id: first");
        send("id: again").cancel(false);
        rig.complete("{id: again, outcome: aborted}");
        assertThat(send("id: again")).isNotDone();
    }

    @Test
    void aNewDefinitionKeepsTheHeldJobsAndStoppingReleasesThem() {
        open("true", "[{id: a}]");
        Stream.of("id: x", "id: y", "id: z").forEach(this::send);
        rig.define(FARM, "true", "[{id: b}, {id: a}]");
        assertThat(released).containsExactly("x>a", "y>b");
        rig.tracker.stop();
        assertThat(released).hasSize(3);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void inAnOverloadTheNewestGoFirstOnlyIfCallersGiveUp(boolean giveUp) {
        open("{max: 1000}", "[{id: a}]");
        send("{id: busy, size: 10}");
        for (int job = 0; job < 100; job++) {
            send("{size: 1, id: j" + job + "}");
            rig.now += 0.1;
            if (giveUp && job >= 20) {
                rig.complete("{outcome: aborted, id: j" + (job - 20) + "}");
            }
        }
        rig.complete("id: busy");
        assertThat(released).containsExactly("busy>a", giveUp ? "j99>a" : "j0>a");
    }

    @Test
    void aRequestThatTheProxyRetriedCountsOnceInTheShareThatWentPast() {
        open("true", "[{id: a}, {id: b}]");
        rig.complete("{id: unasked, bypassed: true}");
        rig.place("{id: j, eligible: [a]}");
        rig.complete("{id: j, server: b}");
        TrackerRig plain = new TrackerRig(FARM, "true", "[{id: a}, {id: b}]");
        plain.complete("{id: unasked, bypassed: true}");
        plain.place("id: j");
        plain.complete("id: j");
        assertThat(rig.tracker.state().bypassed())
                .isEqualTo(plain.tracker.state().bypassed());
    }
}
