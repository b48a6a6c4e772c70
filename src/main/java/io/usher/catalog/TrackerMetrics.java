package io.usher.catalog;

import static java.util.Objects.requireNonNull;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import io.usher.live.LiveState;
import io.usher.live.Tracker;
import io.usher.live.decision.LeastConnections;
import io.usher.live.job.Completion;
import io.usher.live.job.Placement;
import io.usher.live.job.Refusal;
import io.usher.live.supervisor.ReplayGain;
import io.usher.live.supervisor.RuleCause;
import io.usher.model.system.SystemDefinition;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.DoubleSupplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.LongStream;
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
    private final Timer waits;

    /** The gauges of the servers, which change with the definition. */
    private final List<Meter> serverMeters = new ArrayList<>();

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
        gauge("usher.held.jobs", "Jobs that wait for a worker", Tags.empty(), LiveState::held);
        gauge(
                "usher.demand.workers",
                "Jobs that keep a worker or wait for one, held jobs included",
                Tags.empty(),
                LiveState::demand);
        gauge(
                "usher.bypassed.share",
                "The share of recent requests that went past Usher",
                Tags.empty(),
                state -> state.bypassed().share());
        gauge(
                "usher.hold.active",
                "1 while jobs that can wait are held for a free worker",
                Tags.empty(),
                state -> state.hold() != null && state.hold().active() ? 1 : 0);
        watchOverload();
        waits = Timer.builder("usher.hold.wait")
                .description("Time for which a job that could wait was held")
                .tag("system", system)
                .serviceLevelObjectives(LongStream.of(1, 10, 50, 250, 1000, 5000, 30_000)
                        .mapToObj(Duration::ofMillis)
                        .toArray(Duration[]::new))
                .register(registry);
        meters.add(waits);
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
        counter("usher.leases.expired", "Jobs whose completion never came", Tags.empty(), state ->
                (double) state.expired());
    }

    private void watchOverload() {
        gauge(
                "usher.overloaded",
                "1 while more work comes than the servers can do, on a system with a patience",
                Tags.empty(),
                state -> state.refusals() != null && state.refusals().overloaded() ? 1 : 0);
        gauge(
                "usher.clients.over.share",
                "Clients whose held jobs go behind those of the others",
                Tags.empty(),
                state -> state.overShare() == null ? 0 : state.overShare().size());
        for (Refusal.Reason reason : Refusal.Reason.values()) {
            counter(
                    "usher.refusals",
                    "Jobs that were refused, by reason",
                    Tags.of("reason", reason.toString()),
                    state -> state.refusals() == null
                            ? 0
                            : state.refusals()
                                    .total()
                                    .getOrDefault(reason.toString(), 0L)
                                    .doubleValue());
        }
    }

    private void counter(String name, String description, Tags tags, ToDoubleFunction<LiveState> figure) {
        meters.add(FunctionCounter.builder(
                        name, this, metrics -> figure.applyAsDouble(metrics.state(List.of(name, tags))))
                .description(description)
                .tags(tags.and("system", system))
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
        meters.add(register(name, description, tags, figure));
    }

    private Gauge register(String name, String description, Tags tags, ToDoubleFunction<LiveState> figure) {
        return Gauge.builder(name, this, metrics -> figure.applyAsDouble(metrics.state(List.of(name, tags))))
                .description(description)
                .tags(tags.and("system", system))
                .register(registry);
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

    void released(Placement placement) {
        if (placement.held() != null && placement.system().hold() != null) {
            waits.record((long) (1e9 * placement.held()), TimeUnit.NANOSECONDS);
        }
    }

    /** Gives each of these servers its gauges, and removes those of any others. */
    void follow(SystemDefinition definition) {
        serverMeters.forEach(registry::remove);
        serverMeters.clear();
        for (int i = 0; i < definition.servers().size(); i++) {
            serverGauge(
                    "usher.server.jobs",
                    "Jobs in flight on a server",
                    i,
                    definition.server(i).id(),
                    LiveState.Queue::count);
            serverGauge(
                    "usher.server.available",
                    "1 while a server takes jobs",
                    i,
                    definition.server(i).id(),
                    queue -> queue.available() ? 1 : 0);
            serverGauge(
                    "usher.server.workers",
                    "Jobs that a server works on at once",
                    i,
                    definition.server(i).id(),
                    LiveState.Queue::workers);
            serverGauge(
                    "usher.server.limit",
                    "The most jobs in flight on a server while jobs are held",
                    i,
                    definition.server(i).id(),
                    queue -> queue.limit() == null ? Double.NaN : queue.limit());
        }
    }

    private void serverGauge(
            String name, String description, int index, String id, ToDoubleFunction<LiveState.Queue> figure) {
        serverMeters.add(register(
                name,
                description,
                Tags.of("server", id),
                state -> index < state.servers().size()
                        ? figure.applyAsDouble(state.servers().get(index))
                        : Double.NaN));
    }

    void remove() {
        Stream.concat(meters.stream(), serverMeters.stream()).forEach(registry::remove);
    }
}
