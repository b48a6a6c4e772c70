package io.usher.bench;

import io.usher.model.PolicyDefinition;
import io.usher.model.SystemDefinition;
import io.usher.policy.Policies;
import io.usher.simulation.Study;
import io.usher.simulation.engine.Experiment;
import io.usher.simulation.engine.Figures;
import io.usher.simulation.engine.Simulation;
import io.usher.simulation.fit.Fit;
import io.usher.simulation.workload.Drifted;
import io.usher.simulation.workload.Trace;
import io.usher.simulation.workload.Workload;
import io.usher.testing.Farm;
import io.usher.trace.TraceOptions;
import io.usher.trace.TraceReader;
import io.usher.value.Workshop;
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
            SystemDefinition farm = Farm.definition(
                    "{arrivals: {type: poisson, rate: 1}, jobSize: 1, servers: %s}", Farm.servers(servers, ""));
            Fit[] fit = new Fit[1];
            double seconds = Timing.seconds(() -> fit[0] = Fit.of(past, farm, LOAD, 0, null, new Workshop()));
            SystemDefinition system = fit[0].system();
            Workload jobs = Study.of(future, system, LOAD, 1).workload();
            Timing.print(
                    "%7d %-16.16s %6.3f %6.3f %6.2f %6.3f %6.3f %6.3f   %.1f s, %.0f x baseline",
                    servers,
                    fit[0].choice().chosen().policy(),
                    overJsq(system.withPolicy(new PolicyDefinition.Lwl(null)), jobs, 0, Figures::meanResponse),
                    overJsq(system, jobs, 0, Figures::meanResponse),
                    overJsq(system, jobs, 0, Figures::p99Response),
                    overJsq(system, jobs, 0.5, Figures::meanResponse),
                    overJsq(system, Drifted.busier(jobs, 1.15), 0, Figures::meanResponse),
                    overJsq(system, Drifted.spread(jobs), 0, Figures::meanResponse),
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
            SystemDefinition system, Workload jobs, double noise, ToDoubleFunction<Figures> figure) {
        ToDoubleFunction<SystemDefinition> result =
                each -> Simulation.of(new Experiment(each, jobs, noise, 0, 1), Policies.build(each, new Workshop()), 1)
                        .run(new Workshop())
                        .get(figure);
        return result.applyAsDouble(system) / result.applyAsDouble(system.withPolicy(new PolicyDefinition.Jsq(null)));
    }
}
