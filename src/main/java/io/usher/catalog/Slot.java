package io.usher.catalog;

import static java.util.Objects.requireNonNull;

import io.micrometer.core.instrument.MeterRegistry;
import io.usher.model.InvalidInputException;
import io.usher.model.SystemDefinition;
import io.usher.model.Words;
import io.usher.precompute.Build;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The life of one named system: the revision that serves, and the latest one, which may be on its way or broken. */
final class Slot {
    private static final Logger LOG = LoggerFactory.getLogger(Slot.class);

    private final String name;
    private final Source source;
    private final DecisionMeters meters;
    private final Supplier<RandomGenerator> randoms;
    private final Map<Long, Build> running = new HashMap<>();
    private volatile @Nullable ServingSystem serving;
    private @Nullable Revision latest;
    private @Nullable String error;

    Slot(String name, Source source, MeterRegistry meters, Supplier<RandomGenerator> randoms) {
        this.name = name;
        this.source = source;
        this.meters = new DecisionMeters(name, meters);
        this.randoms = randoms;
    }

    /** Makes this the latest revision. It serves as soon as its build ends well, unless a later one does by then. */
    synchronized void accept(Revision revision, Build build) {
        latest = revision;
        error = null;
        running.put(revision.revision(), build);
        if (serving == null) {
            build.standby().ifPresent(rule -> serving = new ServingSystem(revision, rule, randoms.get(), meters));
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
                serving = new ServingSystem(revision, build.result(), randoms.get(), meters);
                LOG.info(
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
        meters.remove();
    }

    /** Registers its metrics again, after a system of the same name took them away. */
    synchronized void reclaimMeters() {
        ServingSystem current = serving;
        if (current != null) {
            serving = new ServingSystem(
                    new Revision(current.revision(), current.definition()), current.policy(), randoms.get(), meters);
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
