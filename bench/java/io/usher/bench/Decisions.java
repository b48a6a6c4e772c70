package io.usher.bench;

import io.usher.model.state.Job;
import io.usher.model.state.PlainJob;
import io.usher.model.state.QueueState;
import io.usher.policy.Dispatcher;
import io.usher.testing.TestSystem;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.RunnerException;

/** How the time of a choice grows with the servers and the jobs, beside lwl on the same queues. */
@State(Scope.Thread)
public class Decisions {
    private static final int STATES = 64;

    private static final Map<String, String> OTHERS = Map.of(
            "ranked", "policy: {type: ranked, weights: [5, 2, 0.5, 0.02], slack: 0.5}",
            "optimal", "policy: {type: optimal}",
            "jsq", "policy: {type: jsq}",
            "p2c", "policy: {type: p2c}",
            "myopic", "policy: {type: myopic}",
            "counts-random", "observe: counts\npolicy: {type: fpi, basis: {type: random}}",
            "counts-rotation", "observe: counts\npolicy: {type: fpi, basis: {type: round-robin}}",
            "counts-optimal", "observe: counts\npolicy: {type: optimal}");

    /** The basis of fpi or another policy, the discipline, the servers, and the jobs in each queue. */
    @Param({
        "jsq fcfs 8 1",
        "p2c fcfs 8 1",
        "myopic fcfs 8 1",
        "ranked fcfs 8 1",
        "ranked fcfs 1024 1",
        "optimal fcfs 3 1",
        "counts-random fcfs 8 1",
        "counts-rotation fcfs 8 1",
        "counts-optimal fcfs 4 1",
        "random srpt 8 2",
        "round-robin fcfs 8 1",
        "round-robin fcfs 64 1",
        "round-robin fcfs 512 1",
        "round-robin lcfs 8 2",
        "round-robin lcfs 64 2",
        "random fcfs 8 1",
        "random fcfs 64 1",
        "random fcfs 1024 1",
        "size-intervals fcfs 8 1",
        "size-intervals fcfs 64 1",
        "size-intervals fcfs 1024 1",
        "random srpt 64 2",
        "random srpt 1024 2",
        "random srpt 2 10",
        "random srpt 2 100",
        "random srpt 2 1000"
    })
    public String setting;

    private final Job job = new PlainJob(1, 1, 0);
    private final List<List<QueueState>> states = new ArrayList<>();
    private Dispatcher improved;
    private Dispatcher plain;
    private int next;

    @Setup
    public void build() {
        String[] parts = setting.split(" ");
        int servers = Integer.parseInt(parts[2]);
        String basis = parts[0].equals("size-intervals") ? "size-intervals, switchRoles: true" : parts[0];
        TestSystem farm = TestSystem.of(
                "arrivals: {type: poisson, rate: %s}\njobSize: {type: lognormal, mean: 1, cv: 2}\nservers: %s\n%s",
                0.8 * servers,
                TestSystem.servers(servers, "discipline: " + parts[1]),
                OTHERS.getOrDefault(basis, "policy: {type: fpi, basis: {type: " + basis + "}}"));
        improved = farm.dispatcher();
        plain = TestSystem.of(
                        "{arrivals: {type: poisson, rate: 0.1}, jobSize: 1, servers: %s, policy: {type: lwl}}",
                        TestSystem.servers(servers, ""))
                .dispatcher();
        RandomGenerator random = new SplittableRandom(1);
        for (int i = 0; i < STATES; i++) {
            states.add(Stream.generate(() -> TestSystem.queue(
                            random.doubles(Integer.parseInt(parts[3]), 0, 4).toArray()))
                    .limit(servers)
                    .toList());
        }
    }

    @Benchmark
    public int fpi() {
        return improved.choose(job, states.get(next++ & (STATES - 1)));
    }

    @Benchmark
    public int lwl() {
        return plain.choose(job, states.get(next++ & (STATES - 1)));
    }

    public static void main(String[] arguments) throws RunnerException {
        Map<String, List<RunResult>> results = new LinkedHashMap<>();
        Timing.jmh(Decisions.class, arguments)
                .forEach(result -> results.computeIfAbsent(
                                result.getParams().getParam("setting"), setting -> new ArrayList<>())
                        .add(result));
        Timing.print(
                "%-32s %10s %12s %8s %7s", "policy, discipline, servers, jobs", "ns", "ns per job", "x lwl", "bytes");
        results.forEach((setting, pair) -> {
            String[] parts = setting.split(" ");
            double time = pair.get(0).getPrimaryResult().getScore();
            Timing.print(
                    "%-32s %10.0f %12.1f %8.1f %7.0f",
                    setting,
                    time,
                    time / (Integer.parseInt(parts[2]) * Integer.parseInt(parts[3])),
                    time / pair.get(1).getPrimaryResult().getScore(),
                    pair.get(0).getSecondaryResults().get("gc.alloc.rate.norm").getScore());
        });
    }
}
