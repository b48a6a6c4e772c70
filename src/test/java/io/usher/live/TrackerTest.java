package io.usher.live;

import static io.usher.testing.NumberAssertions.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.usher.live.health.BackendStatus;
import io.usher.live.job.Caller;
import io.usher.live.job.Completion;
import io.usher.live.job.Placement;
import io.usher.live.job.TrackedJob;
import io.usher.live.supervisor.RuleCause;
import io.usher.model.server.Discipline;
import io.usher.model.validation.Limits;
import io.usher.policy.NoServerException;
import io.usher.testing.TestSystem;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class TrackerTest {
    private static TrackerRig learning(String policy) {
        return new TrackerRig("{learn: true, servers: %s, policy: {type: %s}}", TestSystem.servers(4, ""), policy);
    }

    private static TrackerRig.Work routes(Random random) {
        int route = random.nextDouble() < 0.85 ? 0 : random.nextDouble() < 0.85 ? 1 : 2;
        return new TrackerRig.Work(
                new double[] {0.005, 0.06, 0.36}[route] * Math.exp(0.25 * random.nextGaussian()),
                null,
                "/r" + route + "/" + random.nextInt(10_000) + "?q=1");
    }

    @Test
    void itLearnsSpeedsSizesAndTheRateThroughQueues() {
        TrackerRig rig = learning("lwl");
        rig.speeds.putAll(Map.of("s0", 4.0, "s1", 2.0));
        rig.work = random -> {
            double tokens = 1000 * random.nextExponential();
            return new TrackerRig.Work(
                    (0.004 + 16e-6 * tokens) * Math.exp(0.2 * random.nextGaussian() - 0.02), tokens, null);
        };
        rig.run(340, 60);
        LiveState state = rig.tracker.state();
        double unit = state.servers().get(3).speed();
        assertThat(state.servers().stream()
                        .mapToDouble(queue -> Math.log(queue.speed() / unit))
                        .toArray())
                .containsExactly(new double[] {Math.log(4), Math.log(2), 0, 0}, within(0.12));
        assertClose(state.estimates().meanSize() / unit, 0.02, 0.1);
        assertClose(state.estimates().arrivalRate(), 340, 0.05);
        assertClose(state.estimates().load(), 0.85, 0.1);
        rig.pass(10);
        String server = rig.place("size: 5000");
        assertClose(rig.queue(server).backlog(), 0.084 / 4, 0.1);
    }

    @Test
    void onRoutesItHalvesTheLatencyOfJsqAndSeldomReplays() {
        Map<String, TrackerRig> rigs = Map.of("auto", learning("auto"), "jsq", learning("jsq"));
        rigs.values().forEach(rig -> rig.work = TrackerTest::routes);
        rigs.values().forEach(rig -> rig.run(155, 45));
        int early = rigs.get("auto").backgroundTasks;
        assertThat(rigs.get("auto").run(155, 120).meanResponse())
                .isLessThan(0.6 * rigs.get("jsq").run(155, 120).meanResponse());
        assertThat(rigs.get("auto").backgroundTasks - early)
                .as("one replay in 1,000 jobs")
                .isLessThanOrEqualTo(155 * 120 / 850);
        assertThat(rigs.get("auto").tracker.state().estimates().classes())
                .extracting("name")
                .containsExactly("/r0/*", "/r1/*", "/r2/*");
    }

    @Test
    void withNoHintsEqualServersStayEqualAndLeastConnectionsDecides() {
        TrackerRig rig = learning("auto");
        rig.work = random -> new TrackerRig.Work(0.02 * random.nextExponential(), null, null);
        rig.run(80, 120);
        assertThat(rig.tracker.state().servers()).allMatch(queue -> queue.speed() == 1);
        rig.run(160, 150);
        LiveState state = rig.tracker.state();
        assertThat(state.policy()).isEqualTo("least-connections");
        assertThat(state.rule().cause()).isEqualTo(RuleCause.NO_GAIN);
        assertThat(state.rule().replay().gain()).isLessThan(0.05);
        assertThat(state.degraded()).isNull();
        assertThat(state.estimates().load()).isCloseTo(0.8, within(0.08));
    }

    @Test
    void serversThatRunJobsSideBySideAreNoticed() {
        TrackerRig rig = learning("lwl");
        rig.concurrent = true;
        rig.work = random -> new TrackerRig.Work(0.1 * random.nextExponential(), null, null);
        rig.run(200, 20);
        assertThat(rig.run(200, 20).share("s0")).isCloseTo(0.25, within(0.05));
        assertThat(rig.tracker.state().rule().cause()).isEqualTo(RuleCause.NO_QUEUES);
        assertThat(rig.tracker.state().servers()).allMatch(queue -> queue.workers() > 5 && !queue.workersConfirmed());
        assertClose(rig.tracker.state().estimates().meanSize(), 0.1, 0.15);
    }

    @Test
    void theSpeedsThatAClassDeclaresCountOnce() {
        TrackerRig rig = new TrackerRig(
                "{learn: true, servers: [{id: a}, {id: b}], classes: [{name: video, share: 1, speeds: {a: 4}}]}");
        rig.speeds.put("a", 4.0);
        rig.work = random -> new TrackerRig.Work(0.1, null, "video");
        rig.run(25, 60);
        rig.pass(10);
        rig.place("{class: video, eligible: [a]}");
        rig.place("{class: video, eligible: [b]}");
        assertClose(rig.queue("a").backlog(), 0.025, 0.02);
        assertClose(rig.queue("b").backlog(), 0.1, 0.02);
    }

    @Test
    void learnedSpeedsThatAreWrittenIntoTheDefinitionStayAsTheyAre() {
        TrackerRig rig = new TrackerRig("{learn: true, servers: [{id: a}, {id: b}]}");
        rig.speeds.put("a", 3.0);
        rig.run(120, 30);
        rig.define(
                "{learn: true, servers: [{id: a, speed: %s}, {id: b, speed: %s}]}",
                rig.queue("a").speed(), rig.queue("b").speed());
        assertClose(rig.queue("a").speed() / rig.queue("b").speed(), 3, 0.05);
    }

    @Test
    void theFallbackOfADeclaredSystemIsTheSamePolicyAsSed() {
        String farm =
                "{arrivals: {type: poisson, rate: 1}, jobSize: 1, observe: counts, servers: [{id: a, workers: 4}, {id: b, speed: 2}], policy: {type: %s}}";
        TrackerRig rig = new TrackerRig(farm, "jsq");

        for (int job = 0; job < 500; job++) {
            rig.now += 0.002;
            rig.place("{eligible: [b], lease: 1000}");
        }
        Placement placed = rig.tracker.place(TrackedJob.of(null, null, null), Caller.API);
        assertThat(placed.policy()).isEqualTo("sed");
        assertThat(TestSystem.costs(placed.decision()))
                .containsExactly(TestSystem.costs(TestSystem.of(farm, "sed").decide(1, TestSystem.counts(0, 500))));
    }

    @Test
    void aBuildThatFailsIsLoggedOnceAndShown() {
        TrackerRig rig = new TrackerRig(
                "{learn: true, servers: [{id: a}, {id: b}], policy: {type: round-robin, sequence: [a, nobody]}}");
        rig.run(50, 60);
        assertThat(rig.tracker.state().rule().cause()).isEqualTo(RuleCause.BUILD_FAILED);
        assertThat(rig.tracker.state().degraded()).contains("'nobody' is not a server");
        assertThat(rig.log)
                .hasSize(3)
                .filteredOn(line -> line.contains("failed"))
                .hasSize(1);
    }

    @Test
    void theVerdictsOfTheReplaysOutliveAChangeOfServers() {
        String farm = "{learn: true, hold: true, servers: %s}";
        TrackerRig rig = new TrackerRig(farm, TestSystem.servers(4, ""));
        rig.work = TrackerTest::routes;
        rig.run(155, 45);
        LiveState before = rig.tracker.state();
        assertThat(before.rule().cause()).isEqualTo(RuleCause.AHEAD);
        rig.backgroundStalled = true;
        rig.define(farm, TestSystem.servers(4, ""));
        assertThat(rig.tracker.state().rule()).isEqualTo(before.rule());
        rig.define(farm, "[{id: s0}, {id: s1}, {id: s2}, {id: other}]");
        LiveState after = rig.tracker.state();
        assertThat(after.rule().replay()).isEqualTo(before.rule().replay());
    }

    @Test
    void jobsArePlacedAndCompletedWhileLearningIsUnderWay() {
        TrackerRig rig = learning("jsq");
        List<String> placed = new ArrayList<>();
        rig.onLog = line -> placed.add(CompletableFuture.supplyAsync(
                        () -> rig.place("{id: meanwhile, eligible: [s1]}") + " " + rig.complete("id: meanwhile"),
                        task -> new Thread(task).start())
                .completeOnTimeout("blocked", 20, TimeUnit.SECONDS)
                .join());
        rig.tracker.drain("s0", true, 0);
        assertThat(placed).containsExactly("s1 true");
    }

    @Test
    void aCompletionSetsTheQueueRight() {
        TrackerRig rig =
                new TrackerRig("{arrivals: {type: poisson, rate: 0.1}, jobSize: 1, servers: [{id: a, speed: 2}]}");
        Stream.of("{id: x, size: 20}", "{id: y, size: 8}", "{id: z, size: 2}").forEach(rig::place);
        assertThat(rig.queue("a").backlog()).isEqualTo(15);
        rig.now = 1.5;
        rig.complete("{id: x, duration: 1}");
        assertThat(rig.queue("a").backlog()).isCloseTo(4.5, within(1e-3));
    }

    @Test
    void aProxyThatWentElsewhereByItselfBlamesNoServer() {
        TrackerRig rig = learning("lwl");
        for (int job = 0; job < 10; job++) {
            rig.place("{id: j, eligible: [s0]}");
            rig.complete("{id: j, server: s1, retried: false}");
        }
        assertThat(rig.queue("s0").condition()).isEqualTo(BackendStatus.UP);
        assertThat(rig.queue("s1").completed()).isEqualTo(10);
    }

    @Test
    void aDrainedServerGetsNothingAndKeepsItsJobs() {
        TrackerRig rig = learning("lwl");
        rig.place("{id: held, eligible: [s0]}");
        rig.tracker.drain("s0", true, 0);
        assertThat(rig.run(100, 5).share("s0")).isZero();
        assertThat(rig.queue("s0").count()).isEqualTo(1);
        assertThatThrownBy(() -> rig.place("eligible: [s0]")).isInstanceOf(NoServerException.class);
        rig.complete("{id: held, outcome: aborted}");
        rig.tracker.drain("s0", false, 0);
        assertThat(rig.run(100, 5).share("s0")).isGreaterThan(0.2);
    }

    @Test
    void classesAndJobsInFlightAreBounded() {
        TrackerRig rig = learning("jsq");
        rig.work = random ->
                new TrackerRig.Work(0.001, null, random.nextBoolean() ? "steady" : "once-" + random.nextLong());
        rig.run(1000, 20);
        assertThat(rig.tracker.state().estimates().classes())
                .hasSizeLessThanOrEqualTo(Limits.LEARNED_CLASSES)
                .anyMatch(kind -> kind.samples() > 2000);
        rig.pass(1);
        IntStream.range(0, Limits.JOBS_IN_FLIGHT + 7)
                .forEach(job -> rig.tracker.place(TrackedJob.of(null, null, null), Caller.PROXY));
        assertThat(rig.counts().stream().mapToInt(count -> count).sum()).isEqualTo(Limits.JOBS_IN_FLIGHT);
        assertThat(rig.tracker.state().expired()).isEqualTo(7);
    }

    @Property(tries = 150, seed = "1")
    void inAnyOrderOfEventsTheCountsAreThoseOfTheJobsInFlight(@ForAll long seed) {
        Random random = new Random(seed);
        Supplier<String> system = () -> {
            Discipline discipline = Discipline.values()[random.nextInt(Discipline.values().length)];
            return "{learn: %s, arrivals: {type: poisson, rate: 0.1}, jobSize: 1, observe: %s, servers: %s, policy: {type: %s}}"
                    .formatted(
                            random.nextBoolean(), discipline == Discipline.PS ? "counts" : "sizes",
                            TestSystem.servers(
                                            1 + random.nextInt(3),
                                            "discipline: " + discipline + ", workers: "
                                                    + (discipline == Discipline.FCFS ? 1 + random.nextInt(3) : 1)),
                                    random.nextBoolean() ? "myopic" : "sed");
        };
        TrackerRig rig = new TrackerRig("%s", system.get());
        Map<String, String> flying = new HashMap<>();
        for (int event = 0; event < 400; event++) {
            rig.now += random.nextBoolean() ? 0 : random.nextExponential();
            String id = "j" + random.nextInt(12);
            if (event % 150 == 149) {
                rig.define("%s", system.get());
                flying.values()
                        .retainAll(rig.tracker.state().servers().stream()
                                .map(LiveState.Queue::id)
                                .toList());
            } else if (random.nextBoolean() || !flying.containsKey(id)) {
                String server = rig.tracker
                        .place(
                                new TrackedJob(
                                        id,
                                        1e6,
                                        random.nextInt(3) * random.nextDouble(),
                                        null,
                                        null,
                                        null,
                                        null,
                                        null,
                                        1.0 * random.nextInt(2),
                                        null,
                                        null,
                                        null,
                                        null),
                                Caller.API)
                        .server()
                        .id();
                assertThat(flying.computeIfAbsent(id, unused -> server)).isEqualTo(server);
            } else {
                flying.remove(id);
                rig.tracker.complete(new Completion(
                        id,
                        random.nextInt(9) == 0 ? "s0" : null,
                        Completion.Result.values()[Math.max(0, random.nextInt(9) - 6)],
                        random.nextBoolean() ? null : random.nextExponential(),
                        random.nextBoolean(),
                        null,
                        null));
            }
            assertThat(rig.tracker.state().servers())
                    .allMatch(queue -> queue.count() == Collections.frequency(flying.values(), queue.id())
                            && queue.backlog() >= 0
                            && queue.backlog() < 1e6
                            && (queue.count() > 0 || queue.backlog() == 0)
                            && queue.speed() > 0);
        }
    }
}
