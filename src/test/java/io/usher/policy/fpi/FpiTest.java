package io.usher.policy.fpi;

import static io.usher.testing.NumberAssertions.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.usher.model.state.QueueState;
import io.usher.model.validation.InvalidInputException;
import io.usher.policy.CostBreakdown;
import io.usher.policy.Decision;
import io.usher.testing.TestSystem;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FpiTest {
    private static TestSystem identical(int servers, String fields, String policy) {
        return TestSystem.of("""
                arrivals: {type: poisson, rate: %s}
                jobSize: {type: lognormal, mean: 1, cv: 2}
                servers: %s
                policy: %s
                """, 0.8 * servers, TestSystem.servers(servers, fields), policy);
    }

    private static List<Integer> ranking(TestSystem farm, double size, List<QueueState> queues) {
        return farm.decide(size, queues).actions().stream()
                .map(Decision.Action::server)
                .toList();
    }

    @Property(tries = 60, seed = "7")
    void onIdenticalServersARandomBasisGivesLwlUnderFcfsAndJsqUnderLcfs(
            @ForAll @IntRange(min = 1, max = 12) int servers, @ForAll long seed) {
        RandomGenerator random = new SplittableRandom(seed);
        List<QueueState> queues = Stream.generate(() ->
                        TestSystem.queue(random.doubles(random.nextInt(4), 0, 9).toArray()))
                .limit(servers)
                .toList();
        double size = random.nextDouble(0.01, 20);
        Map.of("fcfs", "lwl", "lcfs", "jsq")
                .forEach((discipline, rule) -> assertThat(ranking(
                                identical(servers, "discipline: " + discipline, "{type: fpi, basis: {type: random}}"),
                                size,
                                queues))
                        .isEqualTo(ranking(identical(servers, "", "{type: " + rule + "}"), size, queues)));
    }

    @Property(tries = 40, seed = "8")
    void aChangeOfTimeUnitScalesEveryCost(
            @ForAll("bases") String basis, @ForAll @IntRange(min = -9, max = 9) int exponent) {
        DoubleFunction<double[]> costs = unit -> TestSystem.costs(
                TestSystem.of("""
                arrivals: {type: poisson, rate: %s}
                jobSize: {type: gamma, mean: %s, cv: 1.5}
                servers: [{id: a}, {id: b}, {id: c, discipline: lcfs}]
                policy: {type: fpi, basis: {type: %s}}
                """, 2.4 / unit, unit, basis).decide(0.7 * unit, TestSystem.backlogs(3 * unit, 0, unit)));
        double unit = Math.pow(10, exponent);
        double[] scaled = costs.apply(unit);
        double[] plain = costs.apply(1);
        IntStream.range(0, 3).forEach(server -> assertClose(scaled[server], unit * plain[server], 1e-6));
    }

    @Provide
    Arbitrary<String> bases() {
        return Arbitraries.of(
                "round-robin", "random", "random, optimize: true", "size-intervals, switchRoles: true", "min-effort");
    }

    @ParameterizedTest
    @ValueSource(strings = {"round-robin", "random"})
    void linearBeyondMakesTheCostToLaterJobsLevelOff(String basis) {
        TestSystem capped = identical(2, "", "{type: fpi, linearBeyond: 5, basis: {type: " + basis + "}}");
        TestSystem exact = identical(2, "", "{type: fpi, basis: {type: " + basis + "}}");
        DoubleFunction<Double> future = backlog -> capped.decide(1, TestSystem.backlogs(backlog, backlog))
                .actions()
                .get(0)
                .breakdown()
                .future();
        assertClose(future.apply(500), future.apply(5), 1e-9);
        assertClose(
                future.apply(2),
                exact.decide(1, TestSystem.backlogs(2, 2))
                        .actions()
                        .get(0)
                        .breakdown()
                        .future(),
                1e-12);
        assertThat(future.apply(5)).isGreaterThan(future.apply(3));
    }

    @Test
    void aCountIsEnoughForLcfsOnAStaticBasis() {
        TestSystem farm = identical(2, "discipline: lcfs", "{type: fpi, basis: {type: random}}");
        CostBreakdown parts = farm.decide("job: {size: 1}\nservers: [{id: s0, count: 3}, {id: s1, count: 2}]")
                .actions()
                .get(0)
                .breakdown();
        assertClose(parts.own(), 5, 1e-9);
        assertClose(parts.present(), 10, 1e-9);
        assertThat(parts.future()).isZero();
    }

    @Test
    void dedicatedTrafficKeepsJobsAway() {
        TestSystem farm = TestSystem.of("""
                arrivals: {type: poisson, rate: 0.6}
                jobSize: 1
                servers: [{id: a, dedicated: {rate: 0.5}}, {id: b}]
                policy: {type: fpi, basis: {type: random}}
                """);
        assertThat(farm.analysis().load()).isEqualTo(0.55);
        assertThat(farm.choose("job: {size: 1}\nservers: [{id: a, backlog: 0}, {id: b, backlog: 0.5}]"))
                .isEqualTo("b");
    }

    @Test
    void eachRotationOfAHierarchyIsPricedByItself() {
        TestSystem split = identical(
                4,
                "",
                "{type: fpi, basis: {type: random, branches: [{type: round-robin, sequence: [s0, s1]}, {type: round-robin, sequence: [s2, s3]}]}}");
        TestSystem pair = identical(2, "", "{type: fpi, basis: {type: round-robin}}");
        Decision decision = split.decide(2, TestSystem.backlogs(9, 7, 1, 4));
        assertClose(
                TestSystem.costs(decision)[3], TestSystem.costs(pair.decide(2, TestSystem.backlogs(1, 4)))[1], 1e-10);
        assertThat(decision.sequence()).containsExactly(2, 3);
        assertClose(split.analysis().meanCost(), pair.analysis().meanCost(), 1e-10);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            discipline: srpt        | round-robin | ``  | servers[0].discipline: srpt has no value function under a rotation. Use a random
            workers: 2              | round-robin | ``  | servers[0].workers: several workers have no value function
            workers: 2, discipline: spt | random  | ``  | Use fcfs there
            dedicated: {rate: 0.1}  | round-robin | ``  | Put it on a static branch
            dedicated: {rate: 1}    | random      | ``  | servers[0].dedicated: alone gives the server a load of 1
            speed: 0.25             | round-robin | ``  | policy.basis: gives 'a' a load of 2
            speed: 2                | round-robin | ``  | jobSize: has an infinite variance
            speed: 1                | random, optimize: true | `` | infinite mean cost
            speed: 1                | random      | cost: {holdingCost: {type: inverse-size}} | the mean slowdown under fcfs is infinite
            speed: 1                | size-intervals | sizePerServer: independent | Use min-effort or random
            speed: 1                | round-robin, sequence: [a, c] | `` | policy.basis.sequence[1]: 'c' is not a server
            speed: 1                | random, weights: [1] | `` | policy.basis.weights: has 1 entries. Give 2
            speed: 1                | size-intervals, thresholds: [1, 2] | `` | thresholds: has 2 entries. Give 1
            speed: 1                | random, branches: [{type: server, id: c}] | `` | policy.basis.branches[0].id: 'c'
            speed: 1                | random, branches: [{type: server, id: a}, {type: round-robin}] | `` | gets other traffic too
            """)
    void aSystemWithoutValuesIsRefusedWithOneThatWorks(String server, String basis, String more, String message) {
        assertThatThrownBy(() -> TestSystem.of("""
                arrivals: {type: poisson, rate: 1}
                jobSize: {type: pareto, shape: 2, scale: 1}
                servers: [{id: a, %s}, {id: b}]
                policy: {type: fpi, basis: {type: %s}}
                %s
                """, server, basis, more))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining(message);
    }
}
