package io.usher.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.usher.document.JacksonMappers;
import io.usher.evaluation.ComparedPolicy;
import io.usher.evaluation.ComparisonReport;
import io.usher.evaluation.PolicyComparison;
import io.usher.evaluation.Scenario;
import io.usher.live.job.Caller;
import io.usher.live.job.TrackedJob;
import io.usher.model.server.Discipline;
import io.usher.model.server.Server;
import io.usher.model.state.QueuedJob;
import io.usher.testing.CoupledQueue;
import io.usher.testing.SampleMean;
import io.usher.testing.TestSystem;
import io.usher.testing.TestTracker;
import io.usher.value.table.BuildContext;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A job's own fees and holding costs by server, and fees that are random. */
class CostsByServerTest {
    private static final String FARM = """
            arrivals: {type: poisson, rate: 1}
            jobSize: {type: exponential, mean: 1}
            servers: [{id: a, fee: {type: uniform, min: 0, max: 2}}, {id: b, fee: {type: exponential, mean: 4}}]
            policy: %s
            %s
            """;
    private static final String REQUEST = """
            job: {size: 1.5, fees: {a: 6}, holdingCosts: {b: 0.25}, holdingCost: 3}
            servers: [{id: a, jobs: [{remaining: 2}]}, {id: b, jobs: [{remaining: 0.5}]}]
            """;
    private static final double[] BACKLOGS = {2, 0.5};
    private static final double[] FEES = {6, 4};
    private static final double[] HOLDING_COSTS = {3, 0.25};

    @Test
    void onARandomBasisEachCostAgreesWithACoupledQueue() {
        double[] costs = TestSystem.costs(
                TestSystem.of(FARM, "{type: fpi, basis: {type: random}}", "").decide(REQUEST));
        CoupledQueue queue = new CoupledQueue(Discipline.FCFS, 1, 0.5, random -> job(random.nextExponential(), 1));
        for (int server = 0; server < 2; server++) {
            queue.admissionCost(
                            List.of(job(BACKLOGS[server], 1)),
                            job(1.5, HOLDING_COSTS[server]),
                            40_000,
                            new SplittableRandom(1))
                    .assertAgrees(costs[server] - FEES[server]);
        }
    }

    private static QueuedJob job(double size, double holdingCost) {
        return new QueuedJob(size, size, holdingCost, 0, false);
    }

    /** After either action, the rotation goes on at the server that leaves the lower cost. */
    @Test
    void onRoundRobinTheDifferenceAgreesWithACoupledFarm() {
        double[] costs = TestSystem.costs(TestSystem.of(FARM, "{type: fpi, basis: {type: round-robin}}", "")
                .decide(REQUEST));
        double[][][] runs = new double[2][2][40_000];
        for (int action = 0; action < 2; action++) {
            for (int next = 0; next < 2; next++) {
                for (int run = 0; run < runs[0][0].length; run++) {
                    runs[action][next][run] = farmCost(action, next, run);
                }
            }
        }
        double[][] best = Stream.of(runs)
                .map(orders -> Arrays.stream(orders[0]).sum()
                                < Arrays.stream(orders[1]).sum()
                        ? orders[0]
                        : orders[1])
                .toArray(double[][]::new);
        SampleMean difference = new SampleMean();
        IntStream.range(0, best[0].length).forEach(run -> difference.add(best[0][run] - best[1][run]));
        difference.assertAgrees(costs[0] - costs[1]);
    }

    /** Half the runs end after an odd number of jobs, since the fees of a rotation swing with that for ever. */
    private static double farmCost(int action, int next, int run) {
        RandomGenerator random = new SplittableRandom(run);
        double[] backlogs = BACKLOGS.clone();
        backlogs[action] += 1.5;
        double cost = FEES[action] + HOLDING_COSTS[action] * backlogs[action];
        for (int job = 0; job < 50 + run % 2; job++) {
            double gap = random.nextExponential();
            Arrays.setAll(backlogs, server -> Math.max(0, backlogs[server] - gap));
            int server = (next + job) % 2;
            backlogs[server] += random.nextExponential();
            double rank = random.nextDouble();
            cost += backlogs[server] + (server == 0 ? 2 * rank : -4 * Math.log(1 - rank));
        }
        return cost;
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
        {type: fpi, basis: {type: random}};      sizes
        {type: optimal};                         sizes
        {type: ranked, weights: [1]};            sizes
        {type: optimal};                         counts
        {type: fpi, basis: {type: round-robin}}; counts
        {type: fpi, basis: {type: sed}};         counts
        """)
    void everyPricedPolicyReadsThemAndSoDoesTheTracker(String policy, String observe) {
        TestSystem farm = TestSystem.of(FARM, policy, "observe: " + observe + "\nhold: true");
        String job = "{size: 1, fees: {a: -2}, holdingCosts: {b: 5}}";
        String empty = observe.equals("counts") ? "count: 0" : "backlog: 0";
        List<Decision> decisions = List.of(
                farm.decide("job: %s\nservers: [{id: a, %s}, {id: b, %s}]".formatted(job, empty, empty)),
                TestTracker.of(farm, () -> 0)
                        .place(TestSystem.read(job, TrackedJob.class), Caller.API)
                        .decision(),
                TestTracker.of(farm, () -> 0)
                        .placeWhenFree(TestSystem.read(job, TrackedJob.class), Caller.API)
                        .join()
                        .decision());
        for (Decision decision : decisions) {
            assertThat(decision.actions())
                    .extracting(
                            Decision.Action::server,
                            action -> action.breakdown().fee(),
                            action -> action.breakdown().own())
                    .containsExactly(tuple(0, -2.0, 1.0), tuple(1, 4.0, 5.0));
        }
    }

    /**
     * With no queue to speak of, a job pays the least of its draws: 1/(1 + 1/3) for the fees, and 1/2 for its delay.
     */
    @ParameterizedTest
    @CsvSource({"myopic", "hold"})
    void simulatedJobsSeeTheirDrawsAndPayThem(String row) {
        String system =
                "{arrivals: {type: poisson, rate: 0.0001}, jobSize: 1, hold: true, policy: {type: myopic}, servers: %s, cost: %s}";
        Map.of(
                        0.75,
                        TestSystem.definition(
                                system,
                                "[{id: a, fee: {type: exponential, mean: 1}}, {id: b, fee: {type: exponential, mean: 3}}]",
                                "{delay: none}"),
                        0.5,
                        TestSystem.definition(
                                system,
                                "[{id: a}, {id: b}]",
                                "{holdingCost: {type: exponential, mean: 1}, holdingCostPerServer: independent}"))
                .forEach((least, farm) -> {
                    Scenario scenario = Scenario.of(farm, null, 10_000, 1);
                    ComparisonReport report = new PolicyComparison(
                                    scenario, List.of(ComparedPolicy.named(scenario, row)), 0, 0, 1)
                            .run(new BuildContext());
                    assertThat(report.result(row).orElseThrow().meanCost()).isCloseTo(least, withinPercentage(4));
                    assertThat(report.result("jsq").orElseThrow().meanCost())
                            .isCloseTo(least == 0.5 ? 1 : 2, withinPercentage(4));
                });
    }

    @Test
    void aFeeIsWrittenAsItWasGivenAndFaultsAreNamed() {
        for (String fee : List.of("-1.5", "0.0", "{\"type\":\"exponential\",\"mean\":4.0}")) {
            assertThat(JacksonMappers.JSON.writeValueAsString(
                            TestSystem.read("{id: a, fee: " + fee + "}", Server.class)))
                    .contains("\"fee\":" + fee);
        }
        assertThatThrownBy(() -> TestSystem.read("{id: a, fee: {type: exponential, mean: -1}}", Server.class))
                .hasMessageContaining("fee.mean");
        assertThatThrownBy(() -> TestSystem.read("{id: a, fee: cheap}", Server.class))
                .hasMessageContainingAll("fee", "number");
        TestSystem farm = TestSystem.of(FARM, "{type: myopic}", "");
        assertThatThrownBy(() -> farm.decide(REQUEST.replace("{a: 6}", "{c: 6}")))
                .hasMessageContainingAll("job.fees", "'c'");
        assertThatThrownBy(() -> farm.decide(REQUEST.replace("0.25", "-1"))).hasMessageContaining("job.holdingCosts.b");
    }
}
