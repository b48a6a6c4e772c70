package io.usher.catalog;

import io.usher.live.LiveState;
import io.usher.live.Tracker;
import io.usher.live.TrackerEnvironment;
import io.usher.live.job.Caller;
import io.usher.live.job.Completion;
import io.usher.live.job.FleetEvent;
import io.usher.live.job.FleetLink;
import io.usher.live.job.ForwardedFor;
import io.usher.live.job.Placement;
import io.usher.live.job.TrackedJob;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** A system's tracker, with its metrics, its log and its files. It outlives the system's revisions. */
public final class TrackedSystem {
    private static final Logger LOG = LoggerFactory.getLogger(TrackedSystem.class);

    private final String name;

    /** False for the warm-up's system, which is neither shared nor saved. */
    private final boolean listed;

    private final TrackerStore store;
    private final Executor background;
    private final Tracker tracker;
    private final TrackerMetrics metrics;
    private final ForwardedFor forwardedFor;
    private volatile ServingSystem serving;
    private List<FleetEvent.Drain> savedDrains;
    private long savedSamples;
    private boolean retired;

    TrackedSystem(String name, ServingSystem serving, RuntimeServices services) {
        this.name = name;
        this.serving = serving;
        store = services.store();
        TrackerEnvironment environment = services.environment();
        background = environment.background();
        listed = SystemName.valid(name);
        Level level = listed ? Level.INFO : Level.DEBUG;
        tracker = new Tracker(
                serving.definition(),
                serving.revision(),
                serving.policy(),
                environment,
                listed ? services.fleet().link(name) : FleetLink.NONE,
                line -> LOG.atLevel(level).log("System {}: {}", name, line));
        forwardedFor = new ForwardedFor(System::nanoTime, line -> LOG.warn("System {}: {}", name, line));
        metrics = new TrackerMetrics(name, tracker, services.meters(), environment.clock());
        metrics.follow(serving.definition());
        savedDrains = store.drains(name);
        savedDrains.forEach(drain -> tracker.receive("", drain));
        store.estimates(name).ifPresent(tracker::restore);
        savedSamples = tracker.state(false).estimates().samples();
    }

    public LiveState drain(String server, boolean drained) {
        LiveState state = tracker.drain(server, drained, store.epochMillis());
        saveDrains();
        return state;
    }

    /** Takes in an event from another instance. The thread that brings it must not wait for the disk. */
    public void receive(String instance, FleetEvent event) {
        tracker.receive(instance, event);
        if (event instanceof FleetEvent.Drain || event instanceof FleetEvent.Snapshot) {
            background.execute(this::saveDrains);
        }
    }

    private synchronized void saveDrains() {
        List<FleetEvent.Drain> drains = tracker.drains();
        if (listed && !retired && !drains.equals(savedDrains)) {
            store.saveDrains(name, drains);
            savedDrains = drains;
        }
    }

    /** Saves what has changed since the last time. */
    synchronized void save() {
        saveDrains();
        long samples = tracker.state(false).estimates().samples();
        if (listed && !retired && samples != savedSamples) {
            Optional.ofNullable(tracker.save()).ifPresent(estimates -> store.saveEstimates(name, estimates));
            savedSamples = samples;
        }
    }

    void follow(ServingSystem next) {
        serving = next;
        tracker.define(next.definition(), next.revision(), next.policy());
        metrics.follow(next.definition());
    }

    synchronized void retire() {
        retired = true;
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

    /** For the proxies that ask, and pass on a header which they have not set themselves. */
    public ForwardedFor forwardedFor() {
        return forwardedFor;
    }

    public Tracker tracker() {
        return tracker;
    }
}
