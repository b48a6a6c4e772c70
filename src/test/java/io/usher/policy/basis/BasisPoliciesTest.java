package io.usher.policy.basis;

import static io.usher.testing.NumberAssertions.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.usher.model.policy.Basis;
import io.usher.model.state.PlainJob;
import io.usher.policy.Analysis;
import io.usher.policy.Decision;
import io.usher.testing.TestSystem;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;

class BasisPoliciesTest {
    private static TestSystem farm(double rate, String sizes, String servers, String policy) {
        return TestSystem.of(
                "arrivals: {type: poisson, rate: %s}\njobSize: %s\nservers: %s\npolicy: %s",
                rate, sizes, servers, policy);
    }

    /** The share of the work that each server gets when the basis is followed job by job. */
    private static double[] followed(TestSystem farm, int jobs) {
        DoubleSupplier sizes = farm.system().jobSize().sampler(new SplittableRandom(2));
        double[] work = new double[farm.system().servers().size()];
        for (int i = 0; i < jobs; i++) {
            double size = sizes.getAsDouble();
            work[farm.dispatcher().choose(new PlainJob(size, 1, 0), TestSystem.backlogs(new double[work.length]))] +=
                    size;
        }
        double total = Arrays.stream(work).sum();
        return Arrays.stream(work).map(part -> part / total).toArray();
    }

    @Property(tries = 60, seed = "9")
    void equalLoadSurvivesTies(
            @ForAll @Size(min = 1, max = 8) List<@IntRange(min = 1, max = 4) Integer> samples,
            @ForAll @Size(min = 1, max = 7) List<@IntRange(min = 1, max = 3) Integer> speeds) {
        double capacity = speeds.stream().mapToInt(speed -> speed).sum();
        String servers = IntStream.range(0, speeds.size())
                .mapToObj(i -> "{id: s" + i + ", speed: " + speeds.get(i) + "}")
                .toList()
                .toString();
        double rate = 0.9
                * capacity
                / samples.stream().mapToInt(size -> size).average().orElseThrow();
        TestSystem farm = farm(rate, "{type: empirical, samples: " + samples + "}", servers, "{type: size-intervals}");
        double[] shares = followed(farm, 10_000);
        for (int server = 0; server < speeds.size(); server++) {
            assertClose(farm.analysis().servers().get(server).load(), 0.9, 1e-9);
            assertClose(shares[server], speeds.get(server) / capacity, 0, 0.03);
        }
    }

    @Test
    void equalLoadCountsDedicatedTrafficAndNestedSplits() {
        TestSystem farm = farm(
                1.5,
                "{type: exponential, mean: 1}",
                "[{id: a, dedicated: {rate: 0.3}}, {id: b}, {id: c}, {id: d, dedicated: {rate: 0.9}}]",
                "{type: size-intervals, branches: [{type: server, id: d}, {type: server, id: c}, {type: size-intervals, branches: [{type: server, id: a}, {type: server, id: b}]}]}");
        assertThat(farm.analysis().servers().stream()
                        .mapToDouble(Analysis.ServerLoad::load)
                        .toArray())
                .containsExactly(new double[] {0.6, 0.6, 0.6, 0.9}, within(1e-8));
    }

    @Test
    void anIntervalIncludesItsLowerEnd() {
        TestSystem farm = farm(
                1,
                "{type: discrete, values: [1, 2], probabilities: [0.75, 0.25]}",
                TestSystem.servers(2, ""),
                "{type: size-intervals, thresholds: [2]}");
        assertThat(Stream.of("1.99", "2").map(size -> farm.choose("job: {size: " + size + "}")))
                .containsExactly("s0", "s1");
        assertThat(farm.analysis().servers())
                .extracting(Analysis.ServerLoad::load)
                .containsExactly(0.75, 0.5);
    }

    @Test
    void switchingRolesSendsShortJobsToTheShortestQueue() {
        TestSystem farm = farm(
                2,
                "{type: exponential, mean: 1}",
                TestSystem.servers(3, ""),
                "{type: size-intervals, switchRoles: true}");
        assertThat(DoubleStream.of(0.1, 1.7, 9)
                        .mapToInt(size ->
                                farm.decide(size, TestSystem.backlogs(5, 8, 1)).server()))
                .containsExactly(2, 0, 1);
    }

    @Test
    void aRandomSplitFollowsCapacityOrItsWeights() {
        String servers = "[{id: a, speed: 2}, {id: b, workers: 3}, {id: c, speed: 5}]";
        assertThat(followed(farm(1, "1", servers, "{type: random}"), 20_000))
                .containsExactly(new double[] {0.2, 0.3, 0.5}, within(0.015));
        assertThat(followed(farm(1, "1", servers, "{type: random, weights: [3, 0, 1]}"), 20_000))
                .containsExactly(new double[] {0.75, 0, 0.25}, within(0.015));
    }

    /** For M/M/1 queues the spare capacities of the servers in use go as the square roots of their speeds. */
    @Test
    void theBestSplitFollowsTheSquareRootRule() {
        TestSystem farm = farm(
                8,
                "{type: exponential, mean: 1}",
                "[{id: a, speed: 9}, {id: b, speed: 4}, {id: c, speed: 0.5}]",
                "{type: random, optimize: true}");
        assertThat(farm.analysis().servers().stream()
                        .mapToDouble(Analysis.ServerLoad::arrivalRate)
                        .toArray())
                .containsExactly(new double[] {6, 2, 0}, within(1e-6));
    }

    @Test
    void theBestSplitBeatsItsNeighboursForAnyBranches() {
        String servers = "[{id: a, discipline: srpt, fee: 1, dedicated: {rate: 0.2}}, {id: b}, {id: c}]";
        String basis = "{type: random, %s, branches: [{type: server, id: a}, {type: round-robin, sequence: [b, c]}]}";
        String sizes = "{type: lognormal, mean: 1, cv: 2}";
        Analysis best =
                farm(2.2, sizes, servers, basis.formatted("optimize: true")).analysis();
        double share = ((Basis.Random) best.basis()).weights().get(0);
        for (double other : new double[] {share - 0.002, share + 0.002}) {
            assertThat(farm(2.2, sizes, servers, basis.formatted("weights: " + List.of(other, 1 - other)))
                            .analysis()
                            .meanCost())
                    .isGreaterThan(best.meanCost());
        }
    }

    @Test
    void withFeesAloneTheCheapServersFillFirst() {
        TestSystem farm = farm(
                2,
                "1",
                "[{id: a}, {id: b, fee: 1}, {id: c, fee: 1}]",
                "{type: random, optimize: true}\ncost: {delay: none}");
        assertClose(farm.analysis().meanCost(), (2 - 0.999) / 2, 1e-6);
    }

    @Test
    void minEffortTakesTheLeastOfIndependentSizes() {
        // Rates 3 and 1 race: the winner's time is exponential with rate 4, and the faster wins three times in four.
        TestSystem farm = farm(
                4,
                "{type: exponential, mean: 1}",
                "[{id: a, speed: 3}, {id: b}]",
                "{type: min-effort}\nsizePerServer: independent");
        assertThat(farm.analysis().servers().stream()
                        .mapToDouble(Analysis.ServerLoad::load)
                        .toArray())
                .containsExactly(new double[] {0.75, 0.25}, within(1e-10));
        assertThat(farm.choose("job: {serviceTimes: {a: 2, b: 1}}")).isEqualTo("b");

        TestSystem tied = farm(
                1.5,
                "{type: discrete, values: [1, 9], probabilities: [0.5, 0.5]}",
                TestSystem.servers(4, ""),
                "{type: fpi, basis: {type: min-effort}}\nsizePerServer: independent");
        assertClose(tied.analysis().load(), 1.5 * (15 + 9) / 16 / 4, 1e-10);
    }

    @Test
    void minEffortSendsEachClassToItsFastestServer() {
        TestSystem farm = farm(
                2,
                "1",
                "[{id: cpu}, {id: gpu, speed: 0.5}]",
                "{type: min-effort}\nclasses: [{name: text, share: 0.25}, {name: video, share: 0.75, speeds: {gpu: 6}}]");
        assertThat(farm.analysis().servers())
                .extracting(Analysis.ServerLoad::load)
                .containsExactly(0.5, 0.25);
        assertThat(farm.choose("job: {class: video}")).isEqualTo("gpu");
    }

    @Test
    void aRotationKeepsItsOrderAndPassesOverAServerThatIsOut() {
        TestSystem farm = farm(1, "1", "[{id: a}, {id: b}, {id: c}]", "{type: round-robin, weights: [2, 1, 1]}");
        assertThat(Stream.generate(() -> farm.choose("{}")).limit(5)).containsExactly("a", "b", "a", "c", "a");
        Decision decision = farm.decide("servers: [{id: b, available: false}]");
        assertThat(decision.actions()).extracting(Decision.Action::server).containsExactly(0, 2);
        assertThat(decision.sequence()).containsExactly(2, 0, 1, 0);
    }

    @Test
    void aBasisWithoutTheoryStillDecides() {
        TestSystem farm = farm(1, "1", TestSystem.servers(2, "discipline: srpt"), "{type: round-robin}");
        assertThat(farm.analysis().meanCost()).isNull();
        assertThat(farm.analysis().notes()).singleElement().asString().contains("srpt");
        assertThat(farm.choose("{}")).isEqualTo("s0");
    }
}
