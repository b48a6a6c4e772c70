package io.usher.bench;

import io.usher.evaluation.Scenario;
import io.usher.evaluation.TraceFit;
import io.usher.model.policy.PolicyDefinition;
import io.usher.model.system.SystemDefinition;
import io.usher.registry.PolicyRegistry;
import io.usher.simulation.engine.JobStatistics;
import io.usher.simulation.engine.Simulation;
import io.usher.simulation.engine.SimulationSetup;
import io.usher.simulation.workload.PerturbedWorkload;
import io.usher.simulation.workload.Workload;
import io.usher.testing.TestSystem;
import io.usher.trace.Trace;
import io.usher.trace.TraceOptions;
import io.usher.trace.TraceReader;
import io.usher.value.table.BuildContext;
import io.usher.value.table.Progress;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Fits on the first half of a trace and replays the second, each scaled to sizes of mean 1 and to load 0.8.
 *
 * <pre>bench/run traces FILE [SIZE_EXPRESSION]</pre>
 */
public final class Traces {
    private static final double LOAD = 0.8;

    private Traces() {}

    public static void main(String[] arguments) throws IOException {
        if (arguments.length == 0) {
            Timing.print("Usage: bench/run traces FILE [SIZE_EXPRESSION]");
            return;
        }
        Trace trace;
        try (InputStream in = Files.newInputStream(Path.of(arguments[0]))) {
            trace = TraceReader.read(
                            in, new TraceOptions(null, arguments.length > 1 ? arguments[1] : null, null, null, null))
                    .trace();
        }
        double baseline = Timing.sortBaseline();
        Trace past = scaled(trace.part(0, trace.jobs() / 2));
        Trace future = scaled(trace.part(trace.jobs() / 2, trace.jobs()));
        Timing.print(
                "Mean response over jsq's%n%7s %-16s %6s %6s %6s %6s %6s %6s   %s",
                "servers", "policy", "lwl", "fitted", "p99", "noise", "load", "spread", "time to fit");
        for (int servers : Stream.of(System.getProperty("servers", "4,8,32").split(","))
                .mapToInt(Integer::parseInt)
                .toArray()) {
            SystemDefinition farm = TestSystem.definition(
                    "{arrivals: {type: poisson, rate: 1}, jobSize: 1, servers: %s}", TestSystem.servers(servers, ""));
            TraceFit[] fit = new TraceFit[1];
            double seconds = Timing.seconds(() -> fit[0] = TraceFit.of(past, farm, LOAD, 0, null, new BuildContext()));
            SystemDefinition system = fit[0].system();
            Workload jobs = Scenario.of(future, system, LOAD, 1).workload();
            Timing.print(
                    "%7d %-16.16s %6.3f %6.3f %6.2f %6.3f %6.3f %6.3f   %.1f s, %.0f x baseline",
                    servers,
                    fit[0].choice().chosen().policy(),
                    overJsq(system.withPolicy(new PolicyDefinition.Lwl(null)), jobs, 0, JobStatistics::meanResponse),
                    overJsq(system, jobs, 0, JobStatistics::meanResponse),
                    overJsq(system, jobs, 0, JobStatistics::p99Response),
                    overJsq(system, jobs, 0.5, JobStatistics::meanResponse),
                    overJsq(system, PerturbedWorkload.busier(jobs, 1.15), 0, JobStatistics::meanResponse),
                    overJsq(system, PerturbedWorkload.spread(jobs), 0, JobStatistics::meanResponse),
                    seconds,
                    seconds / baseline);
        }
    }

    private static Trace scaled(Trace part) {
        return new Trace(
                IntStream.range(0, part.jobs()).mapToDouble(part::time).toArray(),
                IntStream.range(0, part.jobs())
                        .mapToDouble(job -> part.size(job) / part.meanSize())
                        .toArray());
    }

    private static double overJsq(
            SystemDefinition system, Workload jobs, double noise, ToDoubleFunction<JobStatistics> figure) {
        ToDoubleFunction<SystemDefinition> result = each -> Simulation.of(
                        new SimulationSetup(each, jobs, noise, 0, 1), PolicyRegistry.build(each, new BuildContext()), 1)
                .run(new Progress())
                .get(figure);
        return result.applyAsDouble(system) / result.applyAsDouble(system.withPolicy(new PolicyDefinition.Jsq(null)));
    }
}
