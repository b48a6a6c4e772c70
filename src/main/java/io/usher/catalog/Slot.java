package io.usher.catalog;

import static java.util.Objects.requireNonNull;

import io.micrometer.core.instrument.MeterRegistry;
import io.usher.live.Tracker;
import io.usher.model.InvalidInputException;
import io.usher.model.SystemDefinition;
import io.usher.model.Words;
import io.usher.policy.Policy;
import io.usher.precompute.Build;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** The life of one named system: the revision that serves, and the latest one, which may be on its way or broken. */
final class Slot {
    private static final Logger LOG = LoggerFactory.getLogger(Slot.class);

    private final String name;
    private final Source source;
    private final DecisionMeters meters;
    private final MeterRegistry registry;
    private final Tracker.Surroundings surroundings;
    private final Map<Long, Build> running = new HashMap<>();
    private volatile @Nullable ServingSystem serving;
    private volatile @Nullable TrackedSystem tracked;
    private @Nullable Revision latest;
    private @Nullable String error;

    Slot(String name, Source source, MeterRegistry meters, Tracker.Surroundings surroundings) {
        this.name = name;
        this.source = source;
        this.meters = new DecisionMeters(name, meters);
        registry = meters;
        this.surroundings = surroundings;
    }

    /** Makes this the latest revision. It serves as soon as its build ends well, unless a later one does by then. */
    synchronized void accept(Revision revision, Build build) {
        latest = revision;
        error = null;
        running.put(revision.revision(), build);
        if (serving == null) {
            build.standby().ifPresent(rule -> serve(revision, rule));
        }
        build.whenEnded(() -> ended(revision, build));
    }

    private synchronized void ended(Revision revision, Build build) {
        if (running.remove(revision.revision()) == null) {
            return;
        }
        try {
            ServingSystem current = serving;
            if (current == null || current.revision() <= revision.revision()) {
                serve(revision, build.result());
                LOG.atLevel(SystemName.valid(name) ? Level.INFO : Level.DEBUG)
                        .log(
                                "System {} is ready: revision {}, {}",
                                name,
                                revision.revision(),
                                build.result().name());
            }
        } catch (InvalidInputException fault) {
            failed(revision, requireNonNull(fault.getMessage()));
        } catch (RuntimeException bug) {
            LOG.error("System {} could not be built", name, bug);
            failed(revision, "Its tables could not be built. The service's log has the details.");
        } finally {
            notifyAll();
        }
    }

    private void serve(Revision revision, Policy policy) {
        ServingSystem next =
                new ServingSystem(revision, policy, surroundings.randoms().get(), meters);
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
            tracked = new TrackedSystem(name, current, surroundings, registry);
        }
        return tracked;
    }

    /** For a system that is gone, or that a file of the same name now hides. */
    synchronized void stopTracking() {
        Optional.ofNullable(tracked).ifPresent(TrackedSystem::retire);
        tracked = null;
    }

    private void failed(Revision revision, String why) {
        if (revision.revision() == latestNumber()) {
            fail(why);
        }
    }

    /** Records why the latest version is unusable. Whatever serves goes on serving. */
    synchronized void fail(String why) {
        error = why;
        LOG.warn(
                "System {} {}: {}",
                name,
                serving == null ? "cannot be used" : "keeps its last good revision",
                Words.printable(why));
    }

    /** Clears the error and says yes if this definition is the latest and is not known to be bad. */
    synchronized boolean confirm(SystemDefinition definition) {
        ServingSystem current = serving;
        boolean good = running.containsKey(latestNumber()) || (current != null && current.revision() == latestNumber());
        boolean same = good && latest != null && latest.definition().equals(definition);
        error = same ? null : error;
        return same;
    }

    synchronized void cancelBuilds() {
        running.values().forEach(Build::cancel);
        running.clear();
        notifyAll();
    }

    /** Waits until no build is running, or until the deadline on {@link System#nanoTime}. */
    synchronized void awaitBuilds(long deadline) throws InterruptedException {
        while (!running.isEmpty() && deadline - System.nanoTime() > 0) {
            TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
        }
    }

    synchronized void retire() {
        cancelBuilds();
        stopTracking();
        meters.remove();
    }

    /** Registers its metrics again, after a system of the same name took them away. */
    synchronized void reclaimMeters() {
        ServingSystem current = serving;
        if (current != null) {
            stopTracking();
            serve(new Revision(current.revision(), current.definition()), current.policy());
        }
    }

    synchronized long latestNumber() {
        return latest == null ? 0 : latest.revision();
    }

    @Nullable
    ServingSystem serving() {
        return serving;
    }

    synchronized SystemView view() {
        ServingSystem current = serving;
        Build build = error == null ? running.get(latestNumber()) : null;
        SystemDefinition pending = latest == null ? null : latest.definition();
        return new SystemView(
                name,
                source,
                current == null ? latestNumber() : current.revision(),
                latestNumber(),
                error != null
                        ? SystemView.Status.FAILED
                        : build != null ? SystemView.Status.COMPUTING : SystemView.Status.READY,
                current != null,
                build == null ? null : build.progress(),
                error,
                current == null ? null : current.policy().name(),
                current == null ? pending : current.definition(),
                current == null ? null : current.policy().analysis());
    }
}
