package io.usher.bench;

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
import java.util.SplittableRandom;

/** The simulator's speed beside a bare Lindley loop, and its growth with the number of jobs. */
public final class Simulator {
    private static final int JOBS = 2_000_000;

    private Simulator() {}

    public static void main(String[] arguments) {
        SystemDefinition system = TestSystem.definition(
                "{arrivals: {type: poisson, rate: 3.2}, jobSize: {type: exponential, mean: 1}, servers: %s, policy: {type: lwl}}",
                TestSystem.servers(4, ""));
        Policy policy = PolicyRegistry.build(system, new BuildContext());
        double bare = Double.POSITIVE_INFINITY;
        double full = Double.POSITIVE_INFINITY;
        double[] means = new double[2];
        for (int round = 0; round < 7; round++) {
            bare = Math.min(bare, Timing.seconds(() -> means[0] = lindley(JOBS + JOBS / 10)));
            full = Math.min(full, Timing.seconds(() -> means[1] = simulate(system, policy, JOBS)));
        }
        Timing.print(
                "lwl on four FCFS servers, with the draws: %.0f ns a job, %.1f x a bare Lindley loop (means %.2f and %.2f)",
                1e9 * full / (1.1 * JOBS), full / bare, means[1], means[0]);
        Timing.print("In a heap of %d MB:", Runtime.getRuntime().maxMemory() >> 20);
        for (int jobs : new int[] {1_000_000, 3_000_000, 10_000_000}) {
            Timing.print(
                    "%,12d jobs: %.0f ns a job",
                    jobs, 1e9 * Timing.seconds(() -> simulate(system, policy, jobs)) / (1.1 * jobs));
        }
    }

    private static double simulate(SystemDefinition system, Policy policy, int jobs) {
        return Simulation.of(new SimulationSetup(system, new SyntheticWorkload(system, jobs, 1)), policy, 20)
                .run(new Progress())
                .get(JobStatistics::meanResponse);
    }

    private static double lindley(int jobs) {
        SplittableRandom random = new SplittableRandom(1);
        double[] backlogs = new double[4];
        double responses = 0;
        for (int job = 0; job < jobs; job++) {
            double gap = random.nextExponential() / 3.2;
            int least = 0;
            for (int server = 0; server < backlogs.length; server++) {
                backlogs[server] = Math.max(0, backlogs[server] - gap);
                least = backlogs[server] < backlogs[least] ? server : least;
            }
            backlogs[least] += random.nextExponential();
            responses += backlogs[least];
        }
        return responses / jobs;
    }
}
