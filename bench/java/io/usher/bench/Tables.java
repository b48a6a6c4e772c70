package io.usher.bench;

import io.usher.model.distribution.Lognormal;
import io.usher.model.system.SystemDefinition;
import io.usher.registry.PolicyRegistry;
import io.usher.testing.TestSystem;
import io.usher.value.table.BuildContext;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;

/** How long a policy takes to build, with nothing cached. */
public final class Tables {
    private static final String ROTATION = "{type: round-robin}";

    private Tables() {}

    public static void main(String[] arguments) {
        double baseline = Timing.sortBaseline();
        double[] samples = DoubleStream.generate(new Lognormal(1, 3).sampler(new SplittableRandom(1)))
                .limit(100_000)
                .toArray();
        double mean = Arrays.stream(samples).average().orElseThrow();
        String empirical = "{type: empirical, samples: "
                + Arrays.toString(
                        Arrays.stream(samples).map(size -> size / mean).toArray()) + "}";
        String pareto = "{type: pareto, shape: 2.5, scale: 1.5}";

        Map<String, SystemDefinition> cases = new LinkedHashMap<>();
        cases.put("rotation of 64, load 0.99, fixed sizes (cold JVM)", system(64, 0.99, "1", "fcfs", ROTATION));
        cases.put("rotation of 64, load 0.99, Pareto sizes", system(64, 0.99, pareto, "fcfs", ROTATION));
        cases.put("rotation of 64, load 0.99, 100,000 samples", system(64, 0.99, empirical, "fcfs", ROTATION));
        cases.put("rotation of 256, load 0.99, Pareto sizes", system(256, 0.99, pareto, "fcfs", ROTATION));
        cases.put("rotation of 256, load 0.1, 100,000 samples", system(256, 0.1, empirical, "lcfs", ROTATION));
        cases.put(
                "1,024 SRPT servers, random, 100,000 samples", system(1024, 0.9, empirical, "srpt", "{type: random}"));
        cases.put(
                "1,024 size intervals, 100,000 samples",
                system(1024, 0.9, empirical, "fcfs", "{type: size-intervals}"));
        cases.forEach((name, system) -> {
            double seconds = Timing.seconds(() -> PolicyRegistry.build(system, new BuildContext()));
            Timing.print("%-52s %6.2f s %6.1f x baseline", name, seconds, seconds / baseline);
        });
    }

    private static SystemDefinition system(int servers, double load, String sizes, String discipline, String basis) {
        return TestSystem.definition(
                "arrivals: {type: poisson, rate: %s}\njobSize: %s\nservers: %s\npolicy: {type: fpi, basis: %s}",
                load * servers, sizes, TestSystem.servers(servers, "discipline: " + discipline), basis);
    }
}
