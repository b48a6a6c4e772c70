package io.usher.catalog;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.usher.model.server.Server;
import io.usher.model.system.DiscoverySettings;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import io.usher.policy.PolicyBuildHandle;
import io.usher.precompute.BackgroundPolicyBuilder;
import io.usher.registry.PolicyRegistry;
import io.usher.value.table.BuildContext;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
    /** Follows the servers of a revision that discovers them, until a later revision serves. */
    private @Nullable Watch watch;

    private @Nullable String error;
    private volatile SystemFootprint footprint = SystemFootprint.NONE;

    private record Watch(SystemRevision revision, Runnable stop) {}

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
        Server.addressWarning(revision.definition().servers())
                .ifPresent(warning -> LOG.warn("System {}: {}", name, warning));
        if (runtime.serving() == null) {
            PolicyRegistry.interim(revision.definition())
                    .ifPresent(rule -> runtime.serve(revision, revision.definition(), rule));
        }
        build.whenEnded(() -> ended(revision, revision.definition(), build));
    }

    /**
     * Makes this the latest revision, and has it serve on whichever servers are discovered. Until then it has those
     * that the same name gave before, or those that it lists.
     */
    synchronized void acceptDiscovering(
            SystemRevision revision, ServerDiscovery discovery, BackgroundPolicyBuilder builder) {
        SystemDefinition declared = revision.definition();
        DiscoverySettings settings = requireNonNull(declared.discover());
        ServingSystem before = runtime.serving();
        stopWatching();
        latest = revision;
        error = null;
        watch = new Watch(
                revision,
                discovery.watch(settings, addresses -> discovered(revision, declared.at(addresses), builder)));
        if (before != null && settings.sameName(before.definition().discover())) {
            discovered(
                    revision,
                    declared.at(before.definition().servers().stream()
                            .map(server -> requireNonNullElse(server.address(), server.id()))
                            .toList()),
                    builder);
        } else if (!declared.servers().isEmpty()) {
            discovered(revision, declared, builder);
        }
    }

    /** A plain rule serves on the new servers at once, since the old ones may be gone long before a policy is built. */
    private synchronized void discovered(
            SystemRevision revision, SystemDefinition system, BackgroundPolicyBuilder builder) {
        ServingSystem current = runtime.serving();
        if (watch == null
                || !watch.revision.equals(revision)
                || (current != null
                        && current.revision() == revision.revision()
                        && current.definition().equals(system))) {
            return;
        }
        LOG.info(
                "System {} has the servers {}",
                name,
                MessageText.list(system.servers().stream().map(Server::id).toList()));
        Optional.ofNullable(running.remove(revision.revision())).ifPresent(PolicyBuildHandle::cancel);
        error = revision.revision() == latestNumber() ? null : error;
        if (system.statesTraffic()) {
            runtime.serve(
                    revision,
                    system,
                    PolicyRegistry.standIn(
                            system, "The policy has not been built for the servers that were discovered."));
            PolicyBuildHandle build = builder.start(system);
            running.put(revision.revision(), build);
            build.whenEnded(() -> ended(revision, system, build));
        } else {
            runtime.serve(revision, system, PolicyRegistry.build(system, new BuildContext()));
        }
        notifyAll();
    }

    private void stopWatching() {
        Optional.ofNullable(watch).map(Watch::stop).ifPresent(Runnable::run);
        watch = null;
    }

    /** Whether the latest revision has yet to hear of any server. */
    synchronized boolean awaitsServers() {
        ServingSystem current = runtime.serving();
        return watch != null
                && watch.revision.revision() == latestNumber()
                && (current == null || current.revision() != latestNumber());
    }

    private synchronized void ended(SystemRevision revision, SystemDefinition system, PolicyBuildHandle build) {
        if (!running.remove(revision.revision(), build)) {
            return;
        }
        try {
            ServingSystem current = runtime.serving();
            if (current == null || current.revision() <= revision.revision()) {
                if (watch != null && watch.revision.revision() < revision.revision()) {
                    stopWatching();
                }
                runtime.serve(revision, system, build.result());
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
        boolean good = running.containsKey(latestNumber())
                || awaitsServers()
                || (current != null && current.revision() == latestNumber());
        boolean same = good && latest != null && latest.definition().equals(definition);
        error = same ? null : error;
        return same;
    }

    synchronized void cancelBuilds() {
        running.values().forEach(PolicyBuildHandle::cancel);
        running.clear();
        notifyAll();
    }

    /** Waits until no build is running and the servers are known, or until the deadline on {@link System#nanoTime}. */
    synchronized void awaitBuilds(long deadline) {
        try {
            while ((!running.isEmpty() || awaitsServers()) && deadline - System.nanoTime() > 0) {
                TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
            }
        } catch (InterruptedException stopping) {
            Thread.currentThread().interrupt();
        }
    }

    synchronized void retire() {
        stopWatching();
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
                        : build != null || awaitsServers() ? SystemView.Status.COMPUTING : SystemView.Status.READY,
                current != null,
                build == null ? null : build.progress(),
                error,
                current == null ? null : current.policy().name(),
                current == null ? pending : current.declared().definition(),
                watch == null
                        ? null
                        : current == null ? List.of() : current.definition().servers(),
                current == null ? null : current.policy().analysis());
    }
}
