package io.usher.catalog;

import io.micrometer.core.instrument.MeterRegistry;
import io.usher.live.Caller;
import io.usher.live.Completion;
import io.usher.live.Placement;
import io.usher.live.TrackedJob;
import io.usher.live.Tracker;
import io.usher.live.TrackerEnvironment;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** A system's tracker, with its metrics and its log. It outlives the system's revisions. */
public final class TrackedSystem {
    private static final Logger LOG = LoggerFactory.getLogger(TrackedSystem.class);

    private final Tracker tracker;
    private final TrackerMetrics metrics;
    private volatile ServingSystem serving;

    TrackedSystem(String name, ServingSystem serving, TrackerEnvironment environment, MeterRegistry registry) {
        this.serving = serving;
        Level level = SystemName.valid(name) ? Level.INFO : Level.DEBUG;
        tracker = new Tracker(
                serving.definition(),
                serving.revision(),
                serving.policy(),
                environment,
                line -> LOG.atLevel(level).log("System {}: {}", name, line));
        metrics = new TrackerMetrics(name, tracker, registry, environment.clock());
        metrics.follow(serving.definition());
    }

    void follow(ServingSystem next) {
        serving = next;
        tracker.define(next.definition(), next.revision(), next.policy());
        metrics.follow(next.definition());
    }

    void retire() {
        tracker.stop();
        metrics.remove();
    }

    public Placement place(TrackedJob job, Caller caller) {
        long start = System.nanoTime();
        return counted(tracker.place(job, caller), start);
    }

    /** Places the job when a worker is free. Cancelling the reply drops the job. */
    @SuppressWarnings("FutureReturnValueIgnored") // The caller reads the reply, and any failure in it.
    public CompletableFuture<Placement> placeWhenFree(TrackedJob job, Caller caller) {
        long start = System.nanoTime();
        CompletableFuture<Placement> reply = tracker.placeWhenFree(job, caller);
        // The time for which a job is held is no part of the time to decide.
        long deciding = System.nanoTime() - start;
        reply.thenAccept(placement -> counted(placement, System.nanoTime() - deciding));
        return reply;
    }

    /** Places the job unless it would have to wait. */
    public Optional<Placement> placeIfFree(TrackedJob job, Caller caller) {
        long start = System.nanoTime();
        return tracker.placeIfFree(job, caller).map(placement -> counted(placement, start));
    }

    private Placement counted(Placement placement, long start) {
        serving.record(placement.server().id(), start);
        metrics.released(placement);
        return placement;
    }

    /** Returns false if its job is not in flight. */
    public boolean complete(Completion completion) {
        boolean matched = tracker.complete(completion);
        metrics.completed(completion, matched);
        return matched;
    }

    public Tracker tracker() {
        return tracker;
    }
}
