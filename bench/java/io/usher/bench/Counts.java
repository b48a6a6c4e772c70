package io.usher.bench;

import io.usher.model.state.PlainJob;
import io.usher.model.state.QueueState;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.Analysis;
import io.usher.policy.BookedJobAllocator;
import io.usher.policy.Policy;
import io.usher.registry.PolicyRegistry;
import io.usher.testing.TestSystem;
import io.usher.value.table.BuildContext;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.DoubleStream;

/** The time of the count-aware solvers. Run it with JAVA_OPTS=-Xmx1g to hold it to its memory. */
public final class Counts {
    private static final String THREE = "[{id: a, speed: 4}, {id: b, speed: 2}, {id: c}]";

    private Counts() {}

    public static void main(String[] arguments) {
        double baseline = Timing.sortBaseline();
        String farm = "observe: counts\njobSize: 1\narrivals: {type: %s}\nservers: %s\npolicy: {type: %s}";
        build(
                "optimal, speeds 4, 2, 1, load 0.9",
                baseline,
                TestSystem.definition(farm, "poisson, rate: 6.3", THREE, "optimal"));
        build(
                "the same, periodic arrivals",
                baseline,
                TestSystem.definition(farm, "periodic, interval: " + 1 / 6.3, THREE, "optimal"));
        build(
                "the same, Poisson, a million states",
                baseline,
                TestSystem.definition(farm, "poisson, rate: 6.3", THREE, "optimal, box: [199, 99, 49]"));
        build(
                "fpi(random), 1,024 servers of 8 workers",
                baseline,
                TestSystem.definition(
                        farm,
                        "poisson, rate: 7000",
                        TestSystem.servers(1024, "workers: 8"),
                        "fpi, basis: {type: random}"));

        BookedJobAllocator booked = TestSystem.of(farm, "booked, interval: 1.25", TestSystem.servers(100, ""), "auto")
                .policy()
                .rescheduler();
        List<QueueState> queues =
                TestSystem.counts(new SplittableRandom(1).ints(100, 0, 8).toArray());
        double[] times = DoubleStream.generate(() -> Timing.seconds(() -> booked.spread(new PlainJob(1, 1, 0), queues)))
                .limit(201)
                .sorted()
                .toArray();
        Timing.print(
                "%-42s %7.4f s %7.3f x baseline",
                "rescheduling 100 servers (median)", times[100], times[100] / baseline);
    }

    private static void build(String name, double baseline, SystemDefinition system) {
        BuildContext context = new BuildContext();
        long start = System.nanoTime();
        CompletableFuture<Policy> policy = CompletableFuture.supplyAsync(() -> PolicyRegistry.build(system, context));
        while (policy.copy().completeOnTimeout(null, 5, TimeUnit.SECONDS).join() == null) {
            Timing.print("  %3.0f%%", 100 * context.progress().done());
        }
        double seconds = (System.nanoTime() - start) / 1e9;
        Analysis analysis = policy.join().analysis();
        Timing.print(
                "%-42s %7.2f s %7.1f x baseline, mean cost %.7f %s",
                name,
                seconds,
                seconds / baseline,
                analysis.meanCost(),
                analysis.optimal() == null ? "" : "on " + analysis.optimal().box() + " " + analysis.notes());
    }
}
