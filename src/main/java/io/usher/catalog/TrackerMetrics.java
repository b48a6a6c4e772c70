package io.usher.catalog;

import static java.util.Objects.requireNonNull;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.usher.live.Completion;
import io.usher.live.LiveState;
import io.usher.live.Tracker;
import io.usher.live.supervisor.LeastConnections;
import io.usher.live.supervisor.ReplayGain;
import io.usher.live.supervisor.RuleCause;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.DoubleSupplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The metrics of one tracked system. Its gauges share one reading of the state, so that a scrape takes the tracker's
 * lock once.
 */
final class TrackerMetrics {
    /** A reading is good for this many seconds, so that a scrape of only some meters leaves no old one for the next. */
    private static final double FRESH = 0.2;

    private final String system;
    private final MeterRegistry registry;
    private final Tracker tracker;
    private final DoubleSupplier clock;
    private final List<Meter> meters = new ArrayList<>();
    private final Map<Completion.Result, Counter> completions = new EnumMap<>(Completion.Result.class);
    private final Counter unmatched;

    /** The meters that have had the current reading. When one of them asks again, a new scrape has begun. */
    private final Set<Object> served = new HashSet<>();

    private @Nullable LiveState reading;
    private double readAt;

    TrackerMetrics(String system, Tracker tracker, MeterRegistry registry, DoubleSupplier clock) {
        this.clock = clock;
        this.system = system;
        this.tracker = tracker;
        this.registry = registry;
        Stream.of(Completion.Result.values())
                .forEach(outcome -> completions.put(outcome, completionCounter(outcome.toString())));
        unmatched = completionCounter("unmatched");
        gauge(
                "usher.tracked.jobs",
                "Jobs in flight",
                Tags.empty(),
                state -> state.servers().stream()
                        .mapToInt(LiveState.Queue::count)
                        .sum());
        gauge("usher.servers.available", "Servers that take jobs", Tags.empty(), state -> (double)
                state.servers().stream().filter(LiveState.Queue::available).count());
        gauge(
                "usher.degraded",
                "1 while a fallback rule decides",
                Tags.empty(),
                state -> state.degraded() == null ? 0 : 1);
        for (RuleCause cause : RuleCause.values()) {
            gauge(
                    "usher.rule",
                    "1 for the rule that decides, and why it does",
                    Tags.of(
                            "cause",
                            cause.toString(),
                            "rule",
                            cause.policyDecides() ? "policy" : LeastConnections.NAME),
                    state -> state.rule().cause() == cause ? 1 : 0);
        }
        gauge(
                "usher.replay.gain",
                "The share of least-connections' cost that the best policy saved in the latest replay",
                Tags.empty(),
                state -> Optional.ofNullable(state.rule().replay())
                        .map(ReplayGain::gain)
                        .orElse(Double.NaN));
        meters.add(FunctionCounter.builder("usher.leases.expired", this, metrics ->
                        (double) metrics.state("expired").expired())
                .description("Jobs whose completion never came")
                .tag("system", system)
                .register(registry));
    }

    private Counter completionCounter(String outcome) {
        Counter counter = Counter.builder("usher.completions")
                .description("Completions, by outcome")
                .tags("system", system, "outcome", outcome)
                .register(registry);
        meters.add(counter);
        return counter;
    }

    private void gauge(String name, String description, Tags tags, ToDoubleFunction<LiveState> figure) {
        meters.add(Gauge.builder(name, this, metrics -> figure.applyAsDouble(metrics.state(List.of(name, tags))))
                .description(description)
                .tags(tags.and("system", system))
                .register(registry));
    }

    private synchronized LiveState state(Object meter) {
        if (reading == null || served.contains(meter) || clock.getAsDouble() - readAt > FRESH) {
            reading = tracker.state(false);
            readAt = clock.getAsDouble();
            served.clear();
        }
        served.add(meter);
        return reading;
    }

    void completed(Completion completion, boolean matched) {
        (matched ? requireNonNull(completions.get(completion.outcome())) : unmatched).increment();
    }

    void remove() {
        meters.forEach(registry::remove);
    }
}
