package io.usher.catalog;

import static java.util.Objects.requireNonNull;

import io.usher.model.system.SystemDefinition;
import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import io.usher.policy.PolicyBuildHandle;
import io.usher.registry.PolicyRegistry;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** The revisions of one named system: which is the latest, how its build is going, and which one should serve. */
final class SystemEntry {
    private static final Logger LOG = LoggerFactory.getLogger(SystemEntry.class);

    private final String name;
    private final SystemSource source;
    private final SystemRuntime runtime;
    private final Map<Long, PolicyBuildHandle> running = new HashMap<>();

    private @Nullable SystemRevision latest;
    private @Nullable String error;
    private volatile SystemFootprint footprint = SystemFootprint.NONE;

    SystemEntry(String name, SystemSource source, SystemRuntime runtime) {
        this.name = name;
        this.source = source;
        this.runtime = runtime;
    }

    /** Makes this the latest revision. It serves as soon as its build ends well, unless a later one does by then. */
    synchronized void accept(SystemRevision revision, PolicyBuildHandle build) {
        latest = revision;
        error = null;
        running.put(revision.revision(), build);
        revision.definition().addressWarning().ifPresent(warning -> LOG.warn("System {}: {}", name, warning));
        if (runtime.serving() == null) {
            PolicyRegistry.interim(revision.definition()).ifPresent(rule -> runtime.serve(revision, rule));
        }
        build.whenEnded(() -> ended(revision, build));
    }

    private synchronized void ended(SystemRevision revision, PolicyBuildHandle build) {
        if (running.remove(revision.revision()) == null) {
            return;
        }
        try {
            ServingSystem current = runtime.serving();
            if (current == null || current.revision() <= revision.revision()) {
                runtime.serve(revision, build.result());
                footprint = new SystemFootprint(revision.definition().bytes(), build.tableBytes());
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

    private void failed(SystemRevision revision, String why) {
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
                runtime.serving() == null ? "cannot be used" : "keeps its last good revision",
                MessageText.printable(why));
    }

    /** Clears the error and says yes if this definition is the latest and is not known to be bad. */
    synchronized boolean confirm(SystemDefinition definition) {
        ServingSystem current = runtime.serving();
        boolean good = running.containsKey(latestNumber()) || (current != null && current.revision() == latestNumber());
        boolean same = good && latest != null && latest.definition().equals(definition);
        error = same ? null : error;
        return same;
    }

    synchronized void cancelBuilds() {
        running.values().forEach(PolicyBuildHandle::cancel);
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
        runtime.retire();
    }

    synchronized long latestNumber() {
        return latest == null ? 0 : latest.revision();
    }

    SystemFootprint footprint() {
        return footprint;
    }

    SystemRuntime runtime() {
        return runtime;
    }

    synchronized SystemView view() {
        ServingSystem current = runtime.serving();
        PolicyBuildHandle build = error == null ? running.get(latestNumber()) : null;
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
