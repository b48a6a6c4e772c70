package io.usher.live;

import static io.usher.testing.NumberAssertions.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.usher.model.server.Discipline;
import io.usher.model.system.SystemDefinition;
import io.usher.model.validation.Limits;
import io.usher.policy.NoServerException;
import io.usher.testing.TestSystem;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class TrackerTest {
    private static Rig learning(String policy) {
        return new Rig("{learn: true, servers: %s, policy: {type: %s}}", TestSystem.servers(4, ""), policy);
    }

    private static Rig.Work routes(Random random) {
        int route = random.nextDouble() < 0.85 ? 0 : random.nextDouble() < 0.85 ? 1 : 2;
        return new Rig.Work(
                new double[] {0.005, 0.06, 0.36}[route] * Math.exp(0.25 * random.nextGaussian()),
                null,
                "/r" + route + "/" + random.nextInt(10_000) + "?q=1");
    }

    @Test
    void itLearnsSpeedsSizesAndTheRateThroughQueues() {
        Rig rig = learning("lwl");
        rig.speeds.putAll(Map.of("s0", 4.0, "s1", 2.0));
        rig.work = random -> {
            double tokens = 1000 * random.nextExponential();
            return new Rig.Work((0.004 + 16e-6 * tokens) * Math.exp(0.2 * random.nextGaussian() - 0.02), tokens, null);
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
    void onRoutesItHalvesTheLatencyOfJsqAndSeldomRebuilds() {
        Map<String, Rig> rigs = Map.of("auto", learning("auto"), "jsq", learning("jsq"));
        rigs.values().forEach(rig -> rig.work = TrackerTest::routes);
        rigs.values().forEach(rig -> rig.run(155, 45));
        int early = rigs.get("auto").built.size();
        assertThat(rigs.get("auto").run(155, 120).meanResponse())
                .isLessThan(0.6 * rigs.get("jsq").run(155, 120).meanResponse());
        assertThat(rigs.get("auto").built.size() - early).isLessThanOrEqualTo(2);
        assertThat(rigs.get("auto").tracker.state().estimates().classes())
                .extracting("name")
                .containsExactly("/r0/*", "/r1/*", "/r2/*");
    }

    @Test
    void withNoHintsEqualServersStayEqualAndAMoveInLoadRebuilds() {
        Rig rig = learning("auto");
        rig.work = random -> new Rig.Work(0.02 * random.nextExponential(), null, null);
        rig.run(80, 120);
        assertThat(rig.tracker.state().servers()).allMatch(queue -> queue.speed() == 1);
        assertThat(rig.tracker.state().policy()).isEqualTo("jsq");
        rig.run(160, 150);
        SystemDefinition model = rig.built.get(rig.built.size() - 1);
        assertThat(model.arrivalRate() * model.meanSize() / model.capacity()).isCloseTo(0.8, within(0.12));
    }

    @Test
    void serversThatRunJobsSideBySideAreNoticed() {
        Rig rig = learning("lwl");
        rig.concurrent = true;
        rig.work = random -> new Rig.Work(0.1 * random.nextExponential(), null, null);
        rig.run(200, 20);
        assertThat(rig.run(200, 20).share("s0")).isCloseTo(0.25, within(0.05));
        assertThat(rig.tracker.state().degraded()).contains("Set workers");
        assertClose(rig.tracker.state().estimates().meanSize(), 0.1, 0.15);
    }

    @Test
    void aCompletionSetsTheQueueRight() {
        Rig rig = new Rig("{arrivals: {type: poisson, rate: 0.1}, jobSize: 1, servers: [{id: a, speed: 2}]}");
        Stream.of("{id: x, size: 20}", "{id: y, size: 8}", "{id: z, size: 2}").forEach(rig::place);
        assertThat(rig.queue("a").backlog()).isEqualTo(15);
        rig.now = 1.5;
        rig.complete("{id: x, duration: 1}");
        assertThat(rig.queue("a").backlog()).isCloseTo(4.5, within(1e-3));
    }

    @Test
    void aProxyThatWentElsewhereByItselfBlamesNoServer() {
        Rig rig = learning("lwl");
        for (int job = 0; job < 10; job++) {
            rig.place("{id: j, eligible: [s0]}");
            rig.complete("{id: j, server: s1, retried: false}");
        }
        assertThat(rig.queue("s0").condition()).isEqualTo(Condition.UP);
        assertThat(rig.queue("s1").completed()).isEqualTo(10);
    }

    @Test
    void aDrainedServerGetsNothingAndKeepsItsJobs() {
        Rig rig = learning("lwl");
        rig.place("{id: held, eligible: [s0]}");
        rig.tracker.drain("s0", true);
        assertThat(rig.run(100, 5).share("s0")).isZero();
        assertThat(rig.queue("s0").count()).isEqualTo(1);
        assertThatThrownBy(() -> rig.place("eligible: [s0]")).isInstanceOf(NoServerException.class);
        rig.complete("{id: held, outcome: aborted}");
        rig.tracker.drain("s0", false);
        assertThat(rig.run(100, 5).share("s0")).isGreaterThan(0.2);
    }

    @Test
    void classesAndJobsInFlightAreBounded() {
        Rig rig = learning("jsq");
        rig.work = random -> new Rig.Work(0.001, null, random.nextBoolean() ? "steady" : "once-" + random.nextLong());
        rig.run(1000, 5);
        assertThat(rig.tracker.state().estimates().classes())
                .hasSize(Limits.LEARNED_CLASSES)
                .anyMatch(kind -> kind.samples() > 2000);
        rig.pass(1);
        IntStream.range(0, Limits.JOBS_IN_FLIGHT + 7)
                .forEach(job -> rig.tracker.place(TrackedJob.of(null, null, null), false));
        assertThat(rig.counts().stream().mapToInt(count -> count).sum()).isEqualTo(Limits.JOBS_IN_FLIGHT);
        assertThat(rig.tracker.state().expired()).isEqualTo(7);
    }

    @Property(tries = 150)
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
        Rig rig = new Rig("%s", system.get());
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
                                        1.0 * random.nextInt(2),
                                        null,
                                        null),
                                true)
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
                        random.nextBoolean()));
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
