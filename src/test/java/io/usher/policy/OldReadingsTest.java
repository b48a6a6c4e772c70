package io.usher.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.usher.model.request.DecisionInput;
import io.usher.model.request.DecisionRequest;
import io.usher.model.request.DecisionRequestReader;
import io.usher.simulation.engine.JobStatistics;
import io.usher.simulation.engine.Simulation;
import io.usher.simulation.engine.SimulationSetup;
import io.usher.simulation.workload.SyntheticWorkload;
import io.usher.testing.TestSystem;
import io.usher.value.table.Progress;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OldReadingsTest {
    private static final String FARM =
            "{arrivals: {type: poisson, rate: 3.2}, jobSize: {type: exponential, mean: 1}, servers: "
                    + TestSystem.servers(4, "") + ", %s}";

    private static double mean(String fields, double period, boolean toldAges) {
        TestSystem farm = TestSystem.of(FARM, fields);
        SimulationSetup setup =
                new SimulationSetup(farm.system(), new SyntheticWorkload(farm.system(), 30_000, 1), 0, period, 1);
        return (toldAges ? Simulation.withAges(setup, farm.policy(), 1) : Simulation.of(setup, farm.policy(), 1))
                .run(new Progress())
                .get(JobStatistics::meanResponse);
    }

    /** How many of 400 jobs each server gets, when every caller sends the same readings. */
    private static List<Integer> shares(String fields, String... readings) {
        TestSystem farm = TestSystem.of(FARM, fields);
        Dispatcher dispatcher = farm.policy().dispatcherForReadings(farm.system(), new SplittableRandom(1));
        String servers = IntStream.range(0, 4)
                .mapToObj(i -> "{id: s" + i + ", " + readings[i % readings.length] + "}")
                .toList()
                .toString();
        DecisionInput input = new DecisionRequestReader(
                        farm.system(), farm.policy().needs())
                .read(TestSystem.read("{job: {size: 1}, servers: " + servers + "}", DecisionRequest.class));
        int[] taken = new int[4];
        IntStream.range(0, 400)
                .forEach(job ->
                        taken[dispatcher.decide(input.job(), input.queues()).server()]++);
        return Arrays.stream(taken).boxed().toList();
    }

    @ParameterizedTest
    @CsvSource({"0.1, 1.03", "2, 0.97", "10, 0.97", "50, 1.03"})
    void aPolicyThatIsToldTheAgesKeepsUpWithTheBestPlainRule(double period, double most) {
        double best = Stream.of("round-robin", "p2c", "jsq")
                .mapToDouble(rule -> mean("policy: {type: " + rule + "}", period, false))
                .min()
                .orElseThrow();
        for (String fields :
                List.of("observe: counts, policy: {type: sed}", "policy: {type: fpi, basis: {type: round-robin}}")) {
            assertThat(mean(fields, period, true) / best).as(fields).isLessThan(most);
        }
    }

    @Test
    void callersThatShareAReadingDoNotHerd() {
        assertThat(shares("policy: {type: lwl}", "backlog: 0", "backlog: 1", "backlog: 1", "backlog: 1"))
                .containsExactly(400, 0, 0, 0);
        assertThat(shares(
                        "policy: {type: lwl}",
                        "backlog: 0, age: 5",
                        "backlog: 1, age: 5",
                        "backlog: 1, age: 5",
                        "backlog: 1, age: 5"))
                .allMatch(jobs -> jobs > 70 && jobs < 130);
    }

    @Test
    void readingsThatTellNothingLeaveTheChoiceToTheBasisOrElseToRoundRobin() {
        assertThat(shares("policy: {type: lwl}", "backlog: 0, age: 1000", "backlog: 50, age: 1000"))
                .containsOnly(100);
        assertThat(shares("policy: {type: fpi, basis: {type: round-robin, weights: [3, 3, 2, 2]}}", "unknown: true"))
                .containsExactly(120, 120, 80, 80);
    }

    @Test
    void aServerWithNoReadingIsTakenToBeAsBusyAsItsShareOfTheJobsMakesIt() {
        assertThat(shares("policy: {type: lwl}", "unknown: true", "backlog: 0").get(0))
                .isLessThan(20);
        assertThat(shares("policy: {type: lwl}", "unknown: true", "backlog: 500"))
                .containsExactly(200, 0, 200, 0);
        assertThat(shares("policy: {type: lwl}", "unknown: true", "backlog: 3").get(0))
                .isBetween(80, 140);
        assertThatThrownBy(() -> shares("policy: {type: lwl}", "unknown: true, count: 1"))
                .hasMessageContaining("servers[0].unknown");
    }

    @Test
    void aPolicyThatReadsEveryJobGainsFromTheAgesToo() {
        TestSystem farm = TestSystem.of(
                "{arrivals: {type: poisson, rate: 3.2}, jobSize: {type: exponential, mean: 1}, servers: %s, policy: {type: fpi, basis: {type: random}}}",
                TestSystem.servers(4, "discipline: srpt"));
        SimulationSetup setup =
                new SimulationSetup(farm.system(), new SyntheticWorkload(farm.system(), 10_000, 1), 0, 10, 1);
        assertThat(Simulation.withAges(setup, farm.policy(), 1)
                        .run(new Progress())
                        .get(JobStatistics::meanResponse))
                .isLessThan(0.7
                        * Simulation.of(setup, farm.policy(), 1)
                                .run(new Progress())
                                .get(JobStatistics::meanResponse));
    }
}
