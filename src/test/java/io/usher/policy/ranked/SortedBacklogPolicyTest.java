package io.usher.policy.ranked;

import static io.usher.testing.NumberAssertions.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.usher.model.system.SystemDefinition;
import io.usher.policy.Decision;
import io.usher.registry.PolicyRegistry;
import io.usher.simulation.engine.Simulation;
import io.usher.simulation.engine.SimulationResult;
import io.usher.simulation.engine.SimulationSetup;
import io.usher.simulation.workload.SyntheticWorkload;
import io.usher.testing.TestSystem;
import io.usher.value.table.BuildContext;
import io.usher.value.table.Progress;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.junit.jupiter.api.Test;

class SortedBacklogPolicyTest {
    private static TestSystem farm(String servers, String policy) {
        return TestSystem.of(
                "{arrivals: {type: poisson, rate: 0.5}, jobSize: 1, servers: %s, policy: {type: ranked, %s}}",
                servers, policy);
    }

    @Test
    void aShortJobTakesTheShortQueueAndALongOneTheLong() {
        TestSystem farm = farm("[{id: a}, {id: b}]", "weights: [4, 0.1], slack: 1");
        Decision small = farm.decide(0.5, TestSystem.backlogs(1, 6));
        assertThat(TestSystem.costs(small))
                .containsExactly(new double[] {1.5 + 4 * 0.125, 6.5 + 0.1 * (5.5 * 5.5 - 25) / 2}, within(1e-12));
        assertThat(small.actions().get(0).breakdown().own()).isEqualTo(1.5);
        assertClose(small.actions().get(0).breakdown().future(), 0.5, 1e-12);
        assertThat(farm.decide(3, TestSystem.backlogs(1, 6)).server()).isEqualTo(1);
    }

    /** Each server's weight is the mean of the list over its stretch of the capacity, found here by brute force. */
    private static double value(double[] backlogs, int[] speeds, double[] weights, double slack, double tilt) {
        int whole = Arrays.stream(speeds).sum();
        IntToDoubleFunction scaled =
                server -> backlogs[server] * Math.pow(speeds[server] * (double) speeds.length / whole, tilt);
        double value = 0;
        int unit = 0;
        for (int server : IntStream.range(0, speeds.length)
                .boxed()
                .sorted(Comparator.comparingDouble(scaled::applyAsDouble))
                .toList()) {
            for (int i = 0; i < speeds[server] * weights.length; i++) {
                value += weights[unit++ / whole]
                        * speeds.length
                        / whole
                        / weights.length
                        * Math.pow(Math.max(0, scaled.applyAsDouble(server) - slack), 2)
                        / 2;
            }
        }
        return value;
    }

    @Property(tries = 200, seed = "1")
    void aCostIsTheOwnDelayPlusTheRiseInValue(@ForAll long seed) {
        Random random = new Random(seed);
        int[] speeds = random.ints(random.nextInt(10) == 0 ? 60 : 1 + random.nextInt(6), 1, 4)
                .toArray();
        double[] weights = random.doubles(1 + random.nextInt(6), 0.01, 5).toArray();
        double[] backlogs = random.ints(speeds.length, 0, 12)
                .mapToDouble(half -> half / 2.0)
                .toArray();
        double tilt = random.nextInt(3) / 2.0;
        double size = 6 * random.nextDouble();
        String servers = IntStream.range(0, speeds.length)
                .mapToObj(i -> "{id: s" + i + ", speed: " + speeds[i] + "}")
                .toList()
                .toString();
        TestSystem farm = farm(servers, "slack: 0.7, tilt: " + tilt + ", weights: " + Arrays.toString(weights));
        String queues = IntStream.range(0, speeds.length)
                .mapToObj(i -> "{id: s" + i + ", backlog: " + backlogs[i] + "}")
                .toList()
                .toString();
        double[] costs = TestSystem.costs(farm.decide("{job: {size: " + size + "}, servers: " + queues + "}"));
        for (int server = 0; server < speeds.length; server++) {
            double[] after = backlogs.clone();
            after[server] += size / speeds[server];
            assertClose(
                    costs[server],
                    after[server]
                            + value(after, speeds, weights, 0.7, tilt)
                            - value(backlogs, speeds, weights, 0.7, tilt),
                    1e-9);
        }
    }

    @Test
    void anUnavailableServerHoldsNoRank() {
        String policy = "weights: [4, 0.1]";
        Decision three = farm("[{id: a}, {id: b}, {id: c}]", policy)
                .decide(
                        "{job: {size: 3}, servers: [{id: a, backlog: 1}, {id: b, backlog: 6}, {id: c, available: false}]}");
        assertThat(three.server()).isEqualTo(1);
    }

    @Property(tries = 10, seed = "1")
    void itIsStableOnSizesThatItWasNotFittedTo(@ForAll @DoubleRange(min = 0.01, max = 30) double size) {
        SystemDefinition system = TestSystem.definition(
                "{arrivals: {type: poisson, rate: %s}, jobSize: %s, servers: %s, policy: {type: ranked, weights: [5, 2, 0.5, 0.01], slack: 1}}",
                3.8 / size, size, TestSystem.servers(4, ""));
        SimulationResult outcome = Simulation.of(
                        new SimulationSetup(system, new SyntheticWorkload(system, 60_000, 1)),
                        PolicyRegistry.build(system, new BuildContext()),
                        20)
                .run(new Progress());
        assertThat(outcome.instability()).isNull();
        assertThat(outcome.shares()).allMatch(share -> share > 0.2);
    }
}
