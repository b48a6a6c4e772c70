package io.usher.simulation.selection;

import static io.usher.testing.NumberAssertions.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.usher.model.policy.PolicyDefinition;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.Policy;
import io.usher.registry.PolicyRegistry;
import io.usher.simulation.engine.JobStatistics;
import io.usher.simulation.engine.Simulation;
import io.usher.simulation.engine.SimulationSetup;
import io.usher.simulation.workload.SyntheticWorkload;
import io.usher.testing.RunsConcurrently;
import io.usher.testing.TestSystem;
import io.usher.value.table.BuildContext;
import io.usher.value.table.Progress;
import org.junit.jupiter.api.Test;

class AutoPolicyTest {
    private static double cost(SystemDefinition system, Policy policy) {
        return Simulation.of(new SimulationSetup(system, new SyntheticWorkload(system, 1_000_000, 9)), policy, 1)
                .run(new Progress())
                .get(JobStatistics::meanCost);
    }

    private static Policy auto(String yaml) {
        return PolicyRegistry.build(TestSystem.definition(yaml), new BuildContext());
    }

    @RunsConcurrently
    @Test
    void withSizesOf1And91ItCostsUnderHalfOfLwl() {
        SystemDefinition system = TestSystem.definition("""
                {arrivals: {type: poisson, rate: 0.18}, jobSize: {type: discrete, values: [1, 91], probabilities: [0.9, 0.1]},
                 servers: [{id: a}, {id: b}], cost: {delay: waiting, holdingCost: {type: exponential, mean: 1}}}""");
        assertThat(cost(system, PolicyRegistry.build(system, new BuildContext())))
                .isLessThan(0.5
                        * cost(
                                system,
                                TestSystem.of(system.withPolicy(new PolicyDefinition.Lwl(null)))
                                        .policy()));
    }

    @RunsConcurrently
    @Test
    void itIsDeterministicAndItsExpectedGainComesTrue() {
        SystemDefinition system = TestSystem.definition(
                "{arrivals: {type: poisson, rate: 2.8}, jobSize: {type: lognormal, mean: 1, cv: 2}, servers: %s}",
                TestSystem.servers(4, ""));
        Policy policy = PolicyRegistry.build(system, new BuildContext());
        assertThat(policy.analysis())
                .isEqualTo(PolicyRegistry.build(system, new BuildContext()).analysis());
        assertThat(policy.analysis().chosen()).isInstanceOf(PolicyDefinition.Ranked.class);
        double gain = 1
                - cost(system, policy)
                        / cost(
                                system,
                                TestSystem.of(system.withPolicy(new PolicyDefinition.Jsq(null)))
                                        .policy());
        assertThat(gain)
                .isGreaterThan(0.2)
                .isCloseTo(
                        policy.analysis().expected().gain(),
                        within(2 * policy.analysis().expected().margin()));
    }

    @RunsConcurrently
    @Test
    void whereNothingIsGainedItKeepsThePlainRule() {
        assertThat(auto("{arrivals: {type: poisson, rate: 1.4}, jobSize: 1, servers: [{id: a}, {id: b}]}")
                        .name())
                .isEqualTo("lwl");
        assertThat(
                        auto("{arrivals: {type: poisson, rate: 1.4}, jobSize: {type: exponential, mean: 1}, observe: counts, servers: [{id: a}, {id: b}]}")
                                .name())
                .isEqualTo("jsq");
    }

    @RunsConcurrently
    @Test
    void withCountsItComesWithinAPercentOfTheOptimum() {
        String yaml =
                "{arrivals: {type: poisson, rate: 3}, jobSize: {type: exponential, mean: 1}, observe: counts, servers: [{id: a, speed: 3}, {id: b}]}";
        assertClose(cost(TestSystem.definition(yaml), auto(yaml)), 1.197393, 0.015);
    }

    @RunsConcurrently
    @Test
    void itDoesNotOverloadTheCheapServer() {
        String yaml =
                "{arrivals: {type: poisson, rate: 1.4}, jobSize: 1, servers: [{id: a}, {id: b, fee: 1}], cost: {delay: none}}";
        SystemDefinition system = TestSystem.definition(yaml);
        assertThat(Simulation.of(new SimulationSetup(system, new SyntheticWorkload(system, 100_000, 9)), auto(yaml), 20)
                        .run(new Progress())
                        .instability())
                .isNull();
    }

    @RunsConcurrently
    @Test
    void itLooksNoFurtherOnceNoJobWaits() {
        Policy policy = auto("{arrivals: {type: poisson, rate: 20}, jobSize: {type: exponential, mean: 1}, servers: "
                + TestSystem.servers(64, "") + "}");
        assertThat(policy.name()).isIn("jsq", "lwl");
        assertThat(policy.analysis().expected().candidates()).hasSize(1);
    }

    @RunsConcurrently
    @Test
    void bookedJobsCanBeRescheduled() {
        assertThat(
                        auto("{arrivals: {type: booked, interval: 2}, jobSize: 1, observe: counts, servers: [{id: a}, {id: b}]}")
                                .rescheduler())
                .isNotNull();
    }
}
