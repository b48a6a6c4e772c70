package io.usher.simulation.fit;

import static io.usher.testing.Numbers.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.usher.model.PolicyDefinition;
import io.usher.model.SystemDefinition;
import io.usher.policy.Policy;
import io.usher.simulation.engine.Experiment;
import io.usher.simulation.engine.Figures;
import io.usher.simulation.engine.Simulation;
import io.usher.simulation.workload.Synthetic;
import io.usher.testing.Farm;
import io.usher.value.Workshop;
import org.junit.jupiter.api.Test;

class AutoTest {
    private static double cost(SystemDefinition system, Policy policy) {
        return Simulation.of(new Experiment(system, new Synthetic(system, 1_000_000, 9)), policy, 1)
                .run(new Workshop())
                .get(Figures::meanCost);
    }

    private static Policy auto(String yaml) {
        return Auto.build(Farm.definition(yaml), new Workshop());
    }

    @Test
    void withSizesOf1And91ItCostsUnderHalfOfLwl() {
        SystemDefinition system = Farm.definition("""
                {arrivals: {type: poisson, rate: 0.18}, jobSize: {type: discrete, values: [1, 91], probabilities: [0.9, 0.1]},
                 servers: [{id: a}, {id: b}], cost: {delay: waiting, holdingCost: {type: exponential, mean: 1}}}""");
        assertThat(cost(system, Auto.build(system, new Workshop())))
                .isLessThan(0.5
                        * cost(
                                system,
                                Farm.of(system.withPolicy(new PolicyDefinition.Lwl(null)))
                                        .policy()));
    }

    @Test
    void itIsDeterministicAndItsExpectedGainComesTrue() {
        SystemDefinition system = Farm.definition(
                "{arrivals: {type: poisson, rate: 2.8}, jobSize: {type: lognormal, mean: 1, cv: 2}, servers: %s}",
                Farm.servers(4, ""));
        Policy policy = Auto.build(system, new Workshop());
        assertThat(policy.analysis())
                .isEqualTo(Auto.build(system, new Workshop()).analysis());
        assertThat(policy.analysis().chosen()).isInstanceOf(PolicyDefinition.Ranked.class);
        double gain = 1
                - cost(system, policy)
                        / cost(
                                system,
                                Farm.of(system.withPolicy(new PolicyDefinition.Jsq(null)))
                                        .policy());
        assertThat(gain)
                .isGreaterThan(0.2)
                .isCloseTo(
                        policy.analysis().expected().gain(),
                        within(2 * policy.analysis().expected().margin()));
    }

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

    @Test
    void withCountsItComesWithinAPercentOfTheOptimum() {
        String yaml =
                "{arrivals: {type: poisson, rate: 3}, jobSize: {type: exponential, mean: 1}, observe: counts, servers: [{id: a, speed: 3}, {id: b}]}";
        assertClose(cost(Farm.definition(yaml), auto(yaml)), 1.197393, 0.015);
    }

    @Test
    void itDoesNotOverloadTheCheapServer() {
        String yaml =
                "{arrivals: {type: poisson, rate: 1.4}, jobSize: 1, servers: [{id: a}, {id: b, fee: 1}], cost: {delay: none}}";
        SystemDefinition system = Farm.definition(yaml);
        assertThat(Simulation.of(new Experiment(system, new Synthetic(system, 100_000, 9)), auto(yaml), 20)
                        .run(new Workshop())
                        .instability())
                .isNull();
    }

    @Test
    void bookedJobsCanBeRescheduled() {
        assertThat(
                        auto("{arrivals: {type: booked, interval: 2}, jobSize: 1, observe: counts, servers: [{id: a}, {id: b}]}")
                                .rescheduler())
                .isNotNull();
    }
}
