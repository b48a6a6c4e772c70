package io.usher.catalog;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.usher.model.server.Server;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One system's decision metrics. A series exists only while its system and its server do, which bounds the labels. */
final class DecisionMetrics {
    private final String system;
    private final MeterRegistry registry;
    private final Map<String, Counter> counters = new HashMap<>();
    private @Nullable Timer timer;

    DecisionMetrics(String system, MeterRegistry registry) {
        this.system = system;
        this.registry = registry;
    }

    Timer timer() {
        timer = Timer.builder("usher.decision")
                .description("Time to check a request and decide, without HTTP")
                .tag("system", system)
                .serviceLevelObjectives(
                        Duration.ofNanos(10_000),
                        Duration.ofNanos(100_000),
                        Duration.ofMillis(1),
                        Duration.ofMillis(10))
                .register(registry);
        return timer;
    }

    /** A counter for each of these servers. Those of any others go. */
    Map<String, Counter> counters(List<Server> servers) {
        Map<String, Counter> stale = new HashMap<>(counters);
        counters.clear();
        for (Server server : servers) {
            stale.remove(server.id());
            counters.put(
                    server.id(),
                    Counter.builder("usher.decisions")
                            .description("Decisions, by the server chosen")
                            .tags("system", system, "server", server.id())
                            .register(registry));
        }
        stale.values().forEach(registry::remove);
        return Map.copyOf(counters);
    }

    void remove() {
        Stream.<Meter>concat(counters.values().stream(), Stream.ofNullable(timer))
                .forEach(registry::remove);
        counters.clear();
        timer = null;
    }
}
