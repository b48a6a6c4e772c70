package io.usher.catalog;

import io.micrometer.core.instrument.MeterRegistry;
import io.usher.live.TrackerEnvironment;
import io.usher.policy.Policy;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What answers for one system: the revision that serves, the tracker, and the metrics of both. */
final class SystemRuntime {
    private final String name;
    private final MeterRegistry registry;
    private final DecisionMetrics metrics;
    private final TrackerEnvironment environment;
    private volatile @Nullable ServingSystem serving;
    private volatile @Nullable TrackedSystem tracked;

    SystemRuntime(String name, MeterRegistry registry, TrackerEnvironment environment) {
        this.name = name;
        this.registry = registry;
        this.environment = environment;
        metrics = new DecisionMetrics(name, registry);
    }

    /** Null until a revision serves. */
    @Nullable
    ServingSystem serving() {
        return serving;
    }

    synchronized void serve(SystemRevision revision, Policy policy) {
        ServingSystem next =
                new ServingSystem(revision, policy, environment.randoms().get(), metrics);
        serving = next;
        Optional.ofNullable(tracked).ifPresent(system -> system.follow(next));
    }

    /** Tracking starts with the first request for it. Null until a revision serves. */
    @Nullable
    TrackedSystem tracked() {
        TrackedSystem current = tracked;
        return current != null ? current : startTracking();
    }

    private synchronized @Nullable TrackedSystem startTracking() {
        ServingSystem current = serving;
        if (tracked == null && current != null) {
            tracked = new TrackedSystem(name, current, environment, registry);
        }
        return tracked;
    }

    /** For a system that is gone, or that a file of the same name now hides. */
    synchronized void stopTracking() {
        Optional.ofNullable(tracked).ifPresent(TrackedSystem::retire);
        tracked = null;
    }

    void stopHolding() {
        Optional.ofNullable(tracked).ifPresent(system -> system.tracker().stop());
    }

    /** Registers its metrics again, after a system of the same name took them away. */
    synchronized void reclaimMeters() {
        ServingSystem current = serving;
        if (current != null) {
            stopTracking();
            serve(new SystemRevision(current.revision(), current.definition()), current.policy());
        }
    }

    synchronized void retire() {
        stopTracking();
        metrics.remove();
    }
}
