package io.usher.simulation.engine;

import static io.usher.testing.NumberAssertions.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.usher.model.system.SystemDefinition;
import io.usher.model.traffic.ArrivalProcess;
import io.usher.registry.PolicyRegistry;
import io.usher.simulation.workload.SyntheticWorkload;
import io.usher.simulation.workload.Workload;
import io.usher.testing.TestSystem;
import io.usher.value.table.BuildContext;
import io.usher.value.table.Progress;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.statistics.distribution.PoissonDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SimulationTest {
    private static final String EXPONENTIAL = "{type: exponential, mean: 1}";

    private static SystemDefinition queue(double rate, String sizes, String server, String more) {
        return TestSystem.definition(
                "arrivals: {type: poisson, rate: %s}\njobSize: %s\nservers: [{id: a, %s}]\npolicy: {type: jsq}\n%s",
                rate, sizes, server, more);
    }

    private static SimulationResult run(SimulationSetup setup) {
        return Simulation.of(setup, PolicyRegistry.buildForSimulation(setup.system(), new BuildContext()), 20)
                .run(new Progress());
    }

    private static SimulationResult run(SystemDefinition system) {
        return run(new SimulationSetup(system, new SyntheticWorkload(system, 300_000, 7)));
    }

    /** Within twice the run's own 95% margin, which must be narrow enough to notice a miss of 8%. */
    private static void assertAgrees(
            SimulationResult outcome, ToDoubleFunction<JobStatistics> figure, double expected) {
        double margin = 2 * figure.applyAsDouble(outcome.margins());
        assertThat(margin).isLessThan(0.08 * expected);
        assertThat(outcome.get(figure)).isCloseTo(expected, within(margin));
        assertThat(outcome.instability()).isNull();
    }

    @Test
    void mm1HasExponentialResponses() {
        SimulationResult outcome = run(queue(0.6, EXPONENTIAL, "speed: 1", ""));
        assertAgrees(outcome, JobStatistics::meanResponse, 2.5);
        assertAgrees(outcome, JobStatistics::p95Response, -2.5 * Math.log(0.05));
        assertAgrees(outcome, JobStatistics::p99Response, -2.5 * Math.log(0.01));
    }

    @Test
    void mg1FollowsPollaczekAndKhinchine() {
        SimulationResult outcome = run(queue(0.6, "{type: uniform, min: 1, max: 3}", "speed: 2", ""));
        double wait = 0.6 * (13.0 / 12) / (2 * 0.4);
        assertAgrees(outcome, JobStatistics::meanWaiting, wait);
        assertAgrees(outcome, JobStatistics::meanSlowdown, 0.5 + wait * Math.log(3) / 2);
    }

    @Test
    void mdcFollowsCrommelin() {
        double wait = 0;
        for (int i = 1; i < 300; i++) {
            PoissonDistribution arrivals = PoissonDistribution.of(i * 2.1);
            wait += arrivals.survivalProbability(3 * i - 1) - arrivals.survivalProbability(3 * i) / 0.7;
        }
        assertAgrees(run(queue(2.1, "1", "workers: 3", "")), JobStatistics::meanWaiting, wait);
    }

    @Test
    void dm1FollowsItsRoot() {
        double root = 0;
        for (int i = 0; i < 200; i++) {
            root = Math.exp(-1.5 * (1 - root));
        }
        SystemDefinition system =
                queue(0.5, EXPONENTIAL, "speed: 1", "observe: counts").withArrivals(new ArrivalProcess.Periodic(1.5));
        assertAgrees(run(system), JobStatistics::meanResponse, 1 / (1 - root));
    }

    @Test
    void srptFollowsSchrageAndMiller() {
        double response = 0;
        double residence = 0;
        double step = 1e-3;
        for (double x = step / 2; x < 30; x += step) {
            double tail = Math.exp(-x);
            double free = 1 - 0.7 * (1 - tail * (1 + x));
            residence += step / free;
            response += step * tail * (residence - step / free / 2 + 0.7 * (1 - tail * (1 + x)) / (free * free));
        }
        assertAgrees(run(queue(0.7, EXPONENTIAL, "discipline: srpt", "")), JobStatistics::meanResponse, response);
    }

    @ParameterizedTest
    @ValueSource(strings = {"ps", "lcfs"})
    void sharingAndLcfsCareOnlyForTheMeanSize(String discipline) {
        String observe = discipline.equals("ps") ? "observe: counts" : "";
        assertAgrees(
                run(queue(0.5, "{type: gamma, mean: 1, cv: 1.6}", "discipline: " + discipline, observe)),
                JobStatistics::meanResponse,
                2);
    }

    @ParameterizedTest
    @ValueSource(strings = {"fcfs", "lcfs", "lcfs-nonpreemptive", "spt", "spt-nonpreemptive", "srpt", "priority"})
    void classesFeesAndDedicatedTrafficAgreeWithTheAnalysis(String discipline) {
        TestSystem farm = TestSystem.of("""
                arrivals: {type: poisson, rate: 1.2}
                classes:
                  - {name: small, share: 0.75, jobSize: {type: uniform, min: 0.2, max: 1}, holdingCost: 3}
                  - {name: large, share: 0.25, jobSize: {type: exponential, mean: 2}, priority: 1, speeds: {a: 3}}
                servers:
                  - {id: a, speed: 2, discipline: %1$s, feePerTime: 0.5}
                  - {id: b, discipline: %1$s, fee: 1, dedicated: {rate: 0.2, jobSize: 1}}
                policy: {type: random}""", discipline);
        SimulationResult outcome = run(farm.system());
        assertAgrees(outcome, JobStatistics::meanCost, farm.analysis().meanCost());
        assertAgrees(outcome, JobStatistics::meanResponse, farm.analysis().meanResponse());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{arrivals: {type: poisson, rate: 1.8}, policy: {type: round-robin, weights: [2, 1]}, cost: {holdingCost: {type: uniform, min: 0, max: 2}}",
                "{arrivals: {type: poisson, rate: 2.4}, policy: {type: min-effort}, sizePerServer: independent",
                "{arrivals: {type: poisson, rate: 1.8}, policy: {type: size-intervals}",
                "{arrivals: {type: poisson, rate: 2}, observe: counts, policy: {type: optimal}, cost: {deadline: {measure: response, limit: 1, penalty: 5}, crowding: {above: 1, penalty: 2}}",
                "{arrivals: {type: periodic, interval: 0.45}, observe: counts, policy: {type: optimal}",
                "{arrivals: {type: renewal, gap: {type: gamma, mean: 0.6, cv: 0.5}}, observe: counts, policy: {type: round-robin, weights: [2, 1]}",
                "{arrivals: {type: booked, interval: 1.5}, observe: counts, policy: {type: round-robin}"
            })
    void everyArrivalTypeAgreesWithTheAnalysis(String fields) {
        TestSystem farm = TestSystem.of("%s, jobSize: %s, servers: [{id: a, speed: 2}, {id: b}]}", fields, EXPONENTIAL);
        assertAgrees(
                run(farm.system()), JobStatistics::meanCost, farm.analysis().meanCost());
    }

    @Test
    void reschedulingBeatsTheBookings() {
        TestSystem farm = TestSystem.of("""
                {arrivals: {type: booked, interval: 1.2}, observe: counts, jobSize: %s, servers: %s,
                 cost: {transferPenalty: 0.5, rejectionPenalty: 9}, policy: {type: fpi, basis: {type: round-robin}}}""", EXPONENTIAL, TestSystem.servers(3, ""));
        assertThat(run(farm.system()).get(JobStatistics::meanCost))
                .isBetween(1.0, 0.8 * farm.analysis().meanCost());
    }

    private static SystemDefinition four(String policy) {
        return TestSystem.definition(
                "{arrivals: {type: poisson, rate: 3.2}, jobSize: %s, servers: %s, policy: {type: %s}}",
                EXPONENTIAL, TestSystem.servers(4, ""), policy);
    }

    @Property(tries = 20, seed = "1")
    void lwlIsASharedQueue(@ForAll long seed) {
        SimulationSetup setup = new SimulationSetup(four("lwl"), new SyntheticWorkload(four("lwl"), 2000, seed));
        assertClose(
                run(setup).get(JobStatistics::meanResponse),
                Simulation.ofSharedQueue(setup, 20).run(new Progress()).get(JobStatistics::meanResponse),
                1e-9);
    }

    @Test
    void noiseHurtsOnlyThePoliciesThatUseSizes() {
        for (String policy : List.of("lwl", "jsq")) {
            Workload jobs = new SyntheticWorkload(four(policy), 30_000, 1);
            double exact = run(new SimulationSetup(four(policy), jobs)).get(JobStatistics::meanResponse);
            double noisy = run(new SimulationSetup(four(policy), jobs, 1, 0, 1)).get(JobStatistics::meanResponse);
            assertThat(noisy / exact).isBetween(policy.equals("lwl") ? 1.03 : 1, policy.equals("lwl") ? 1.5 : 1);
        }
    }

    @Test
    void staleCountsHerdJsqMoreThanP2c() {
        Workload jobs = new SyntheticWorkload(four("jsq"), 30_000, 1);
        assertThat(run(new SimulationSetup(four("jsq"), jobs, 0, 8, 1)).get(JobStatistics::meanResponse))
                .isGreaterThan(1.3
                        * run(new SimulationSetup(four("p2c"), jobs, 0, 8, 1)).get(JobStatistics::meanResponse));
    }

    @Test
    void anOverloadIsFlaggedAndALongOneIsStopped() {
        SystemDefinition system = TestSystem.definition(
                "{arrivals: {type: poisson, rate: 9}, jobSize: 1, servers: [{id: a, speed: 10}, {id: b}], policy: {type: round-robin}}");
        assertThat(run(new SimulationSetup(system, new SyntheticWorkload(system, 10_000, 1)))
                        .instability())
                .contains("'b' gets a load of 4.");
        SimulationResult stopped = run(new SimulationSetup(system, new SyntheticWorkload(system, 50_000_000, 1)));
        assertThat(stopped.figures()).isNull();
        assertThat(stopped.instability()).contains("piled up");
    }

    @Test
    void theIntervalsCoverTheTruthAsOftenAsTheyClaim() {
        SystemDefinition system = queue(0.5, EXPONENTIAL, "speed: 1", "");
        long covered = IntStream.range(0, 100)
                .mapToObj(seed -> run(new SimulationSetup(system, new SyntheticWorkload(system, 10_000, seed))))
                .filter(outcome -> Math.abs(outcome.get(JobStatistics::meanResponse) - 2)
                        <= outcome.margins().meanResponse())
                .count();
        assertThat(covered).isBetween(88L, 99L);
    }
}
