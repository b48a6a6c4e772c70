package io.usher.catalog;

import io.usher.model.system.SystemDefinition;
import io.usher.policy.Policy;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What answers for one system: the revision that serves, the tracker, and the metrics of both. */
final class SystemRuntime {
    private final String name;

    private final DecisionMetrics metrics;
    private final RuntimeServices services;
    private volatile @Nullable ServingSystem serving;
    private volatile @Nullable TrackedSystem tracked;

    SystemRuntime(String name, RuntimeServices services) {
        this.name = name;
        this.services = services;
        metrics = new DecisionMetrics(name, services.meters());
    }

    /** Null until a revision serves. */
    @Nullable
    ServingSystem serving() {
        return serving;
    }

    /** @param definition the revision's, with any servers that have been discovered */
    synchronized void serve(SystemRevision revision, SystemDefinition definition, Policy policy) {
        ServingSystem next = new ServingSystem(
                revision, definition, policy, services.environment().randoms().get(), metrics);
        boolean first = serving == null;
        serving = next;
        Optional.ofNullable(tracked).ifPresent(system -> system.follow(next));
        if (first && SystemName.valid(name)) {
            // Saved estimates are read now, so that no pick waits for them.
            if (services.store().has(name)) {
                startTracking();
            }
            services.fleet().catchUp();
        }
    }

    /** The tracker, if anything has been tracked. */
    Optional<TrackedSystem> alreadyTracked() {
        return Optional.ofNullable(tracked);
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
            tracked = new TrackedSystem(name, current, services);
        }
        return tracked;
    }

    /** For a system that is gone, or that a file of the same name now hides. */
    synchronized void stopTracking() {
        Optional.ofNullable(tracked).ifPresent(TrackedSystem::retire);
        tracked = null;
    }

    /** Registers its metrics again, after a system of the same name took them away. */
    synchronized void reclaimMeters() {
        ServingSystem current = serving;
        if (current != null) {
            stopTracking();
            serve(current.declared(), current.definition(), current.policy());
        }
    }

    synchronized void retire() {
        stopTracking();
        metrics.remove();
    }
}
