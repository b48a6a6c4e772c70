package io.usher.policy.optimal;

import static io.usher.testing.NumberAssertions.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.usher.model.policy.Basis;
import io.usher.model.policy.PolicyDefinition;
import io.usher.model.validation.InvalidInputException;
import io.usher.simulation.engine.JobStatistics;
import io.usher.simulation.engine.Simulation;
import io.usher.simulation.engine.SimulationResult;
import io.usher.simulation.engine.SimulationSetup;
import io.usher.simulation.workload.SyntheticWorkload;
import io.usher.testing.RunsConcurrently;
import io.usher.testing.TestSystem;
import io.usher.value.table.Progress;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class OptimalSizePolicyTest {
    private static final String EXPONENTIAL = "jobSize: {type: exponential, mean: 1}";
    private static final String TWO = "servers: [{id: a}, {id: b}]";

    private static TestSystem farm(double rate, String fields) {
        return TestSystem.of("{arrivals: {type: poisson, rate: %s}, policy: {type: optimal}, %s}", rate, fields);
    }

    private static SimulationResult simulate(TestSystem farm) {
        return Simulation.of(
                        new SimulationSetup(farm.system(), new SyntheticWorkload(farm.system(), 600_000, 3)),
                        farm.policy(),
                        20)
                .run(new Progress());
    }

    @RunsConcurrently
    @ParameterizedTest
    @CsvSource({"0.5, 0.931", "0.8, 0.789", "0.9, 0.694"})
    void twoServersWithExponentialSizes(double load, double overLwl) {
        double erlangWait = load * load / (1 - load * load);
        assertClose(farm(2 * load, EXPONENTIAL + ", " + TWO).analysis().meanWaiting() / erlangWait, overLwl, 0.01);
    }

    @Test
    void oneServerHasTheValueFunctionOfMg1() {
        TestSystem farm = farm(0.7, EXPONENTIAL + ", servers: [{id: a}]");
        assertClose(farm.analysis().meanWaiting(), 0.7 / 0.3, 2e-3);
        assertClose(
                farm.decide(2, TestSystem.backlogs(3))
                        .actions()
                        .get(0)
                        .breakdown()
                        .future(),
                0.7 / 0.3 * (25 - 9) / 2,
                2e-3);
    }

    @RunsConcurrently
    @ParameterizedTest
    @ValueSource(
            strings = {
                EXPONENTIAL
                        + ", servers: [{id: a, speed: 1.5, fee: 2}, {id: b, feePerTime: 0.5}], cost: {holdingCost: {type: exponential, mean: 2}}",
                "jobSize: {type: uniform, min: 0.2, max: 1.8}, servers: [{id: a}, {id: b}, {id: c, speed: 0.5}], cost: {holdingCost: {type: inverse-size}}",
                TWO
                        + ", classes: [{name: x, share: 0.5, jobSize: 0.5, holdingCost: 4}, {name: y, share: 0.5, jobSize: 1.5, speeds: {b: 2}}]"
            })
    void itsMeansAgreeWithASimulationAndItBeatsFpi(String fields) {
        TestSystem farm = farm(1.6, fields);
        SimulationResult outcome = simulate(farm);
        assertClose(farm.analysis().meanCost(), outcome.get(JobStatistics::meanCost), 0.02);
        assertClose(farm.analysis().meanResponse(), outcome.get(JobStatistics::meanResponse), 0.02);
        assertThat(outcome.get(JobStatistics::meanCost))
                .isLessThan(simulate(TestSystem.of(farm.system()
                                .withPolicy(new PolicyDefinition.Fpi(
                                        new Basis.Random(null, true, null, null), null, null, null))))
                        .get(JobStatistics::meanCost));
    }

    @Test
    void idleTwinsTakeTurnsAndAFarBacklogIsAvoided() {
        TestSystem farm = farm(1.6, EXPONENTIAL + ", " + TWO);
        assertThat(Stream.generate(
                                () -> farm.decide(1, TestSystem.backlogs(0, 0)).server())
                        .limit(4))
                .containsExactly(0, 1, 0, 1);
        assertThat(farm.decide(1, TestSystem.backlogs(1e6, 1e5)).server()).isEqualTo(1);
        assertThat(farm.decide(0.1, TestSystem.backlogs(8, 1)).server()).isEqualTo(1);
        assertThat(farm.decide(5, TestSystem.backlogs(8, 1)).server()).isZero();
    }

    @RunsConcurrently
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            jobSize: 1, servers: [{id: a}, {id: b}, {id: c}, {id: d}]|more than the 3
            jobSize: 1, servers: [{id: a}, {id: b, discipline: srpt}]|servers[1].discipline
            jobSize: 1, servers: [{id: a, workers: 2}]|workers
            jobSize: {type: pareto, shape: 2, scale: 1}, servers: [{id: a}]|infinite variance""")
    void whatItCannotSolveIsRefused(String fields, String cause) {
        assertThatThrownBy(() -> farm(0.5, fields))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContainingAll(cause, "auto");
    }
}
