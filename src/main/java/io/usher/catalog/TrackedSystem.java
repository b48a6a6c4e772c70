package io.usher.catalog;

import static java.util.Objects.requireNonNull;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.usher.live.Completion;
import io.usher.live.LiveState;
import io.usher.live.Placement;
import io.usher.live.TrackedJob;
import io.usher.live.Tracker;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** A system's tracker, with its metrics. It outlives the system's revisions. */
public final class TrackedSystem {
    private final Tracker tracker;
    private final MeterRegistry registry;
    private final List<Meter> meters = new ArrayList<>();
    private final Map<Completion.Result, Counter> completions = new EnumMap<>(Completion.Result.class);
    private final Counter unmatched;
    private volatile ServingSystem serving;

    TrackedSystem(String name, ServingSystem serving, Tracker.Surroundings surroundings, MeterRegistry registry) {
        this.serving = serving;
        this.registry = registry;
        tracker = new Tracker(serving.definition(), serving.revision(), serving.policy(), surroundings);
        Stream.of(Completion.Result.values())
                .forEach(outcome -> completions.put(outcome, completions(name, outcome.toString())));
        unmatched = completions(name, "unmatched");
        gauge(
                name,
                "usher.tracked.jobs",
                "Jobs in flight",
                state -> state.servers().stream()
                        .mapToInt(LiveState.Queue::count)
                        .sum());
        gauge(name, "usher.servers.available", "Servers that take jobs", state -> (double)
                state.servers().stream().filter(LiveState.Queue::available).count());
        gauge(name, "usher.degraded", "1 while a fallback rule decides", state -> state.degraded() == null ? 0 : 1);
        meters.add(FunctionCounter.builder("usher.leases.expired", tracker, each ->
                        (double) each.state().expired())
                .description("Jobs whose completion never came")
                .tag("system", name)
                .register(registry));
    }

    private Counter completions(String name, String outcome) {
        Counter counter = Counter.builder("usher.completions")
                .description("Completions, by outcome")
                .tags("system", name, "outcome", outcome)
                .register(registry);
        meters.add(counter);
        return counter;
    }

    private void gauge(String name, String metric, String description, ToDoubleFunction<LiveState> reading) {
        meters.add(Gauge.builder(metric, tracker, each -> reading.applyAsDouble(each.state()))
                .description(description)
                .tag("system", name)
                .register(registry));
    }

    void follow(ServingSystem next) {
        serving = next;
        tracker.define(next.definition(), next.revision(), next.policy());
    }

    void retire() {
        tracker.stop();
        meters.forEach(registry::remove);
    }

    /** @param explained whether every action and its cost is wanted */
    public Placement place(TrackedJob job, boolean explained) {
        long start = System.nanoTime();
        Placement placement = tracker.place(job, explained);
        serving.record(placement.server().id(), start);
        return placement;
    }

    /** False if its job is not in flight. */
    public boolean complete(Completion completion) {
        boolean matched = tracker.complete(completion);
        (matched ? requireNonNull(completions.get(completion.outcome())) : unmatched).increment();
        return matched;
    }

    public Tracker tracker() {
        return tracker;
    }
}
