package io.usher.bench;

import io.usher.simulation.engine.JobStatistics;
import io.usher.simulation.engine.Simulation;
import io.usher.simulation.engine.SimulationSetup;
import io.usher.simulation.workload.SyntheticWorkload;
import io.usher.testing.TestSystem;
import io.usher.value.table.Progress;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The mean response when the queues are read only now and then, for policies that are told each reading's age, beside
 * rules that are not.
 *
 * <pre>bench/run oldreadings [JOBS]</pre>
 */
public final class OldReadings {
    private static final double[] PERIODS = {0.1, 0.5, 1, 2, 5, 10, 20, 50};

    private OldReadings() {}

    public static void main(String[] arguments) {
        int jobs = arguments.length > 0 ? Integer.parseInt(arguments[0]) : 200_000;
        for (String farm : List.of(
                "8 0.8 exponential,mean:1",
                "4 0.9 exponential,mean:1",
                "32 0.7 exponential,mean:1",
                "8 0.8 lognormal,mean:1,cv:3")) {
            String[] parts = farm.split(" ");
            int servers = Integer.parseInt(parts[0]);
            Function<String, TestSystem> system = fields -> TestSystem.of(
                    "{arrivals: {type: poisson, rate: %s}, jobSize: {type: %s}, servers: %s, %s}",
                    servers * Double.parseDouble(parts[1]),
                    parts[2].replace(":", ": "),
                    TestSystem.servers(servers, ""),
                    fields);
            List<TestSystem> others = Stream.of("round-robin", "p2c", "jsq")
                    .map(type -> system.apply("policy: {type: " + type + "}"))
                    .toList();
            Timing.print(
                    "%n%s servers at load %s, %s sizes: the mean over the best of round-robin, p2c and jsq%n%-30s%s",
                    parts[0],
                    parts[1],
                    parts[2].split(",", -1)[0],
                    "Period, in mean service times",
                    row(DoubleStream.of(PERIODS)));
            double[] best = DoubleStream.of(PERIODS)
                    .parallel()
                    .map(period -> others.stream()
                            .mapToDouble(other -> mean(other, period, jobs, false))
                            .min()
                            .orElseThrow())
                    .toArray();
            for (String fields : List.of(
                    "observe: counts, policy: {type: jsq}",
                    "observe: counts",
                    "policy: {type: lwl}",
                    "policy: {type: fpi, basis: {type: round-robin}}",
                    "observe: sizes")) {
                TestSystem told = system.apply(fields);
                Timing.print(
                        "%-30s%s",
                        (fields.contains("policy") ? "" : "auto: ")
                                + told.policy().name() + " on " + told.system().observe(),
                        row(IntStream.range(0, PERIODS.length)
                                .parallel()
                                .mapToDouble(i -> mean(told, PERIODS[i], jobs, true) / best[i])));
            }
        }
    }

    private static double mean(TestSystem farm, double period, int jobs, boolean told) {
        SimulationSetup setup =
                new SimulationSetup(farm.system(), new SyntheticWorkload(farm.system(), jobs, 1), 0, period, 1);
        return (told ? Simulation.withAges(setup, farm.policy(), 1) : Simulation.of(setup, farm.policy(), 1))
                .run(new Progress())
                .get(JobStatistics::meanResponse);
    }

    private static String row(DoubleStream figures) {
        return figures.mapToObj(figure -> String.format(Locale.ROOT, "%7.2f", figure))
                .collect(Collectors.joining());
    }
}
