package io.usher.bench;

import io.usher.model.policy.PolicyDefinition;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.Policy;
import io.usher.registry.PolicyRegistry;
import io.usher.simulation.engine.JobStatistics;
import io.usher.simulation.engine.Simulation;
import io.usher.simulation.engine.SimulationSetup;
import io.usher.simulation.workload.SyntheticWorkload;
import io.usher.testing.TestSystem;
import io.usher.value.table.BuildContext;
import io.usher.value.table.Progress;
import java.util.Map;

/** What auto and optimal reach on two and three FCFS servers, as mean waiting cost over lwl's. */
public final class Optimum {
    private static final int JOBS = 4_000_000;
    private static final String EXPONENTIAL = "{type: exponential, mean: 1}";
    private static final String TWO = "[{id: a}, {id: b}]";

    private Optimum() {}

    public static void main(String[] arguments) {
        double baseline = Timing.sortBaseline();
        Timing.print(
                "%-48s %8s %9s %7s %7s  %s",
                "", "analysis", "simulated", "ranked", "auto", "time for optimal and auto, x baseline");
        for (double load : new double[] {0.5, 0.8, 0.9}) {
            row("2 servers, exponential, load " + load, 2 * load, EXPONENTIAL, TWO, "1", baseline);
        }
        row(
                "2 servers, sizes 1 or 91, random costs, load 0.9",
                0.18,
                "{type: discrete, values: [1, 91], probabilities: [0.9, 0.1]}",
                TWO,
                EXPONENTIAL,
                baseline);
        row("2 servers, lognormal cv 3, load 0.8", 1.6, "{type: lognormal, mean: 1, cv: 3}", TWO, "1", baseline);
        row("speeds 3 and 1, exponential, load 0.8", 3.2, EXPONENTIAL, "[{id: a, speed: 3}, {id: b}]", "1", baseline);
        row("3 servers, exponential, load 0.8", 2.4, EXPONENTIAL, TestSystem.servers(3, ""), "1", baseline);
        row(
                "speeds 4, 2 and 1, lognormal cv 2, load 0.8",
                5.6,
                "{type: lognormal, mean: 1, cv: 2}",
                "[{id: a, speed: 4}, {id: b, speed: 2}, {id: c}]",
                "1",
                baseline);
    }

    private static void row(
            String title, double rate, String sizes, String servers, String holdingCost, double baseline) {
        SystemDefinition system = TestSystem.definition(
                "{arrivals: {type: poisson, rate: %s}, jobSize: %s, servers: %s, cost: {delay: waiting, holdingCost: %s}}",
                rate, sizes, servers, holdingCost);
        Policy[] built = new Policy[2];
        double optimal = Timing.seconds(() -> built[0] =
                PolicyRegistry.build(system.withPolicy(new PolicyDefinition.Optimal(null, null)), new BuildContext()));
        double auto = Timing.seconds(() -> built[1] = PolicyRegistry.build(system, new BuildContext()));
        double lwl = cost(system, PolicyRegistry.standby(system));
        Map<String, Double> tried = built[1].analysis().expected().candidates();
        Timing.print(
                "%-48s %8.3f %9.3f %7.3f %7.3f  %.1f s %.0f x, %.1f s %.0f x (%s)",
                title,
                built[0].analysis().meanCost() / lwl,
                cost(system, built[0]) / lwl,
                tried.get("ranked") / tried.get("lwl"),
                cost(system, built[1]) / lwl,
                optimal,
                optimal / baseline,
                auto,
                auto / baseline,
                built[1].name());
    }

    private static double cost(SystemDefinition system, Policy policy) {
        return Simulation.of(new SimulationSetup(system, new SyntheticWorkload(system, JOBS, 1)), policy, 1)
                .run(new Progress())
                .get(JobStatistics::meanCost);
    }
}
