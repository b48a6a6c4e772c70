package io.usher.live;

import static org.assertj.core.api.Assertions.assertThat;

import io.usher.live.job.Caller;
import io.usher.live.job.FleetEvent;
import io.usher.live.job.FleetLink;
import io.usher.live.job.FleetStatus;
import io.usher.live.job.Placement;
import io.usher.live.job.TrackedJob;
import io.usher.model.system.SystemDefinition;
import io.usher.registry.PolicyRegistry;
import io.usher.replay.BackendShape;
import io.usher.replay.EventLoop;
import io.usher.replay.FiveRoutes;
import io.usher.replay.ProxyRequest;
import io.usher.replay.SimulatedBackend;
import io.usher.testing.TestSystem;
import io.usher.testing.TestTracker;
import io.usher.value.table.BuildContext;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Several trackers on one simulated clock, whose events reach each other after a millisecond. */
class SharedTrackingTest {
    private static final String LONG_JOBS =
            "{arrivals: {type: poisson, rate: 0.001}, jobSize: 500, policy: {type: jsq}, hold: {max: 600}, servers: [{id: a}, {id: b}]}";

    private final EventLoop loop = new EventLoop();
    private final List<Tracker> trackers = new ArrayList<>();
    private boolean connected = true;
    private FleetEvent latest;

    private void start(int count, String yaml) {
        SystemDefinition system = TestSystem.definition("%s", yaml);
        for (int i = 0; i < count; i++) {
            int own = i;
            trackers.add(new Tracker(
                    system,
                    1,
                    PolicyRegistry.build(system, new BuildContext()),
                    new TrackerEnvironment(
                            loop::now,
                            loop::after,
                            60,
                            Runnable::run,
                            Runnable::run,
                            () -> new SplittableRandom(own),
                            ""),
                    new FleetLink() {
                        @Override
                        public void publish(Supplier<FleetEvent> made) {
                            FleetEvent event = made.get();
                            latest = event;
                            IntStream.range(0, count)
                                    .filter(other -> other != own && connected)
                                    .forEach(other -> loop.after(
                                            0.001, () -> trackers.get(other).receive("i" + own, event)));
                        }

                        @Override
                        public FleetStatus status() {
                            return new FleetStatus(true, count, "");
                        }
                    },
                    line -> {}));
        }
    }

    private void pass(double seconds) {
        loop.runUntil(loop.now() + seconds);
    }

    private CompletableFuture<Placement> send(int tracker, String id) {
        CompletableFuture<Placement> reply =
                trackers.get(tracker).placeWhenFree(TrackedJob.of(id, null, null), Caller.API);
        pass(0.01);
        return reply;
    }

    private List<Integer> present() {
        return trackers.stream()
                .map(Tracker::state)
                .map(state -> state.held()
                        + state.servers().stream()
                                .mapToInt(LiveState.Queue::count)
                                .sum())
                .toList();
    }

    @Test
    void aHeldJobThatIsEndedAndSentAgainCountsEverywhere() {
        start(2, LONG_JOBS);
        Stream.of("j0", "j1", "again").forEach(id -> send(0, id));
        Stream.of("again", "j0").forEach(id -> trackers.get(0).complete(TestTracker.served(id)));
        pass(0.01);
        send(0, "again");
        assertThat(present()).containsExactly(2, 2);
    }

    @Test
    void aHeldJobThatAnotherInstancePlacesIsHeldNowhere() {
        start(2, LONG_JOBS);
        Stream.of("j0", "j1", "retried").forEach(id -> send(0, id));
        trackers.get(1).place(TrackedJob.of("retried", null, null), Caller.API);
        pass(0.01);
        assertThat(present()).containsExactly(3, 3);
    }

    @Test
    void aJobThatDoesNotFitKeepsNoOtherOutOfASnapshot() {
        start(1, LONG_JOBS);
        List<FleetEvent.Admitted> jobs = Stream.of(TrackedJob.of("odd", null, "other"), TrackedJob.of("j", null, null))
                .map(job -> new FleetEvent.Admitted(job, Caller.API, "a", 1, 60, false))
                .toList();
        trackers.get(0).receive("i1", new FleetEvent.Snapshot(jobs, List.of(), List.of()));
        assertThat(present()).containsExactly(1);
    }

    @Test
    void aJobOnAServerThatHasLeftOneInstanceCountsOnTheOtherUntilItEnds() {
        start(2, LONG_JOBS);
        Stream.of("j0", "j1").forEach(id -> send(0, id));
        SystemDefinition fewer = TestSystem.definition("%s", LONG_JOBS.replace(", {id: b}", ""));
        trackers.get(0).define(fewer, 2, PolicyRegistry.build(fewer, new BuildContext()));
        trackers.forEach(Tracker::publishSnapshot);
        pass(0.01);
        assertThat(present()).containsExactly(1, 2);
        Stream.of("j0", "j1").forEach(id -> trackers.get(0).complete(TestTracker.served(id)));
        pass(0.01);
        assertThat(present()).containsExactly(0, 0);
    }

    @Test
    void oneFreeWorkerReleasesOneJobInTheWholeFleet() {
        start(3, LONG_JOBS);
        List<CompletableFuture<Placement>> replies =
                IntStream.range(0, 6).mapToObj(job -> send(job % 3, "j" + job)).toList();
        trackers.get(1).complete(TestTracker.served("j0"));
        pass(1);
        assertThat(replies)
                .extracting(CompletableFuture::isDone)
                .containsExactly(true, true, true, false, false, false);
        trackers.get(2).complete(TestTracker.served("j1"));
        trackers.get(2).complete(TestTracker.served("j2"));
        pass(0.0015);
        assertThat(List.of(
                        replies.get(3).getNow(null).server().id(),
                        replies.get(4).getNow(null).server().id()))
                .as("two workers take two jobs at once")
                .containsExactlyInAnyOrder("a", "b");
        replies.get(5).cancel(false);
        pass(1);
        assertThat(present()).containsOnly(2);
    }

    @Test
    void aJobThatItsInstanceNeverReleasesKeepsNoWorkerIdle() {
        start(2, LONG_JOBS);
        IntStream.range(0, 3).forEach(job -> send(0, "j" + job));
        CompletableFuture<Placement> behind = send(1, "behind");
        connected = false;
        trackers.get(1).complete(TestTracker.served("j0"));
        pass(0.01);
        assertThat(behind).isNotDone();
        pass(0.1);
        assertThat(behind).isDone();
    }

    @Test
    void snapshotsMakeUpForWhateverWasMissed() {
        start(2, LONG_JOBS);
        send(0, "ends-at-home");
        send(0, "ends-away");
        connected = false;
        trackers.get(0).complete(TestTracker.served("ends-at-home"));
        trackers.get(1).complete(TestTracker.served("ends-away"));
        send(0, "unheard");
        trackers.get(0).drain("a", true, 5);
        trackers.get(1).drain("a", false, 4);
        connected = true;
        trackers.forEach(Tracker::publishSnapshot);
        pass(1);
        assertThat(present()).containsOnly(1);
        assertThat(trackers)
                .allMatch(tracker -> !tracker.state().servers().get(0).available());
    }

    @Test
    void theJobsOfAnInstanceThatIsOutOfReachExpireWithinTheirExpectedStay() {
        start(2, LONG_JOBS.replace("500", "0.5"));
        IntStream.range(0, 3).forEach(job -> send(0, "j" + job));
        connected = false;
        trackers.get(1).outOfReach("i0");
        assertThat(present()).containsExactly(3, 2);
        pass(2.1);
        assertThat(present().get(1)).isZero();
    }

    private double meanResponse(int instances, int seed) {
        trackers.clear();
        start(instances, "{learn: true, hold: true, servers: " + TestSystem.servers(4, "") + "}");
        Random random = new Random(seed);
        Random choice = new Random(seed + 1);
        Map<String, SimulatedBackend> backends = new HashMap<>();
        DoubleSummaryStatistics responses = new DoubleSummaryStatistics();
        for (int job = 0; job < 6000; job++) {
            pass(random.nextExponential() / 60);
            ProxyRequest request = FiveRoutes.request(random, loop.now(), 0.85 * 4 / 60);
            Tracker tracker = trackers.get(choice.nextInt(instances));
            boolean counted = job >= 1000;
            tracker.placeWhenFree(request.job(), Caller.PROXY)
                    .thenAccept(placed -> backends.computeIfAbsent(
                                    placed.server().id(), id -> new SimulatedBackend(BackendShape.workers(1, 1), loop))
                            .send(request.work(), () -> {
                                if (counted) {
                                    responses.accept(loop.now() - request.time());
                                }
                                tracker.complete(TestTracker.served(placed.id()));
                            }));
        }
        loop.runOut();
        assertThat(responses.getCount()).isEqualTo(5000);
        assertThat(present()).containsOnly(0);
        return responses.getAverage();
    }

    /** One run moves by a tenth with the order that happens to be tuned, so this takes the mean of four. */
    @Test
    void threeInstancesThatShareDoAlmostAsWellAsOne() {
        assertThat(IntStream.rangeClosed(1, 4)
                        .mapToDouble(seed -> meanResponse(3, seed) / meanResponse(1, seed))
                        .average()
                        .orElseThrow())
                .isLessThan(1.25);
    }

    @Test
    void aClientHasOneShareInTheFleetAndOnlyItsHashIsSent() {
        start(2, LONG_JOBS.replace("max: 600", "max: 1e6, patience: 6000"));
        IntFunction<TrackedJob> job = number -> TrackedJob.of(null, null, null)
                .as("j" + number, "/a?key=s3cret", number == 10 ? "someone" : "203.0.113.9", null);
        List<CompletableFuture<Placement>> replies = new ArrayList<>();
        for (int number = 0; number <= 10; number++) {
            replies.add(trackers.get(number % 2).placeWhenFree(job.apply(number), Caller.PROXY));
            assertThat(latest.toString()).contains("j" + number).doesNotContain("203.0.113", "someone", "s3cret");
            pass(0.1);
        }
        assertThat(trackers).allMatch(tracker -> tracker.state().overShare().size() == 1);
        trackers.get(1).complete(TestTracker.served("j1"));
        pass(0.1);
        assertThat(replies.subList(2, 10)).noneMatch(CompletableFuture::isDone);
        assertThat(replies.get(10)).isCompleted();
    }

    @Test
    void aJobIsRefusedForTheQueueAtAnotherInstanceAndLeavesNoTraceThere() {
        start(2, LONG_JOBS.replace("max: 600", "max: 1e6, patience: 1600"));
        IntStream.range(0, 5).forEach(job -> send(0, "j" + job));
        assertThat(send(1, "late")).isCompletedExceptionally();
        assertThat(present()).containsExactly(5, 5);
    }

    @Test
    void anInstanceJoinsInAnothersTrial() {
        start(1, "{learn: true, hold: true, servers: [{id: a}]}");
        Tracker tracker = trackers.get(0);
        for (int job = 0; job < 200; job++) {
            String id = "j" + job;
            tracker.place(TrackedJob.of(id, null, null), Caller.API);
            if (job % 4 == 3) {
                for (int done = job - 3; done <= job; done++) {
                    pass(1);
                    tracker.complete(TestTracker.served("j" + done));
                }
            }
        }
        // Its own first trial proves the limit for a short queue.
        IntStream.range(0, 6).forEach(job -> send(0, "first" + job));
        for (int job = 0; job < 6; job++) {
            pass(1);
            tracker.complete(TestTracker.served("first" + job));
        }
        send(0, "busy");
        CompletableFuture<Placement> held = send(0, "held");
        assertThat(held).isNotDone();
        tracker.receive("i1", new FleetEvent.Trial(3, 0.25, false));
        pass(0.2);
        assertThat(held).isDone();
    }
}
