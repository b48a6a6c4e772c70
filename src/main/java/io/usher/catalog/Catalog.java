package io.usher.catalog;

import static java.util.Objects.requireNonNullElse;

import io.micrometer.core.instrument.Gauge;
import io.usher.document.FileErrors;
import io.usher.document.MalformedDocumentException;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.MessageText;
import io.usher.model.text.NameSuggester;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import io.usher.policy.PolicyBuildHandle;
import io.usher.precompute.BackgroundPolicyBuilder;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Every system by name. Reads take no lock; changes take this object's, but never while tables are being built. */
public final class Catalog {
    private static final String SCRATCH = "-warm-up";
    private static final Duration SCRATCH_BUILD_WAIT = Duration.ofSeconds(2);

    private final SystemStore store;
    private final DeletedRevisions deleted;

    private final BackgroundPolicyBuilder precompute;
    private final Duration buildWait;
    private final RuntimeServices services;
    private final BiFunction<String, SystemSource, SystemEntry> newEntry;
    private final Map<String, SystemEntry> stored = new ConcurrentHashMap<>();
    private final Map<String, SystemEntry> files = new ConcurrentHashMap<>();
    private final Map<String, SystemDefinition> fromSettings = new ConcurrentHashMap<>();

    /** The outcome of a {@link #put}. */
    public record PutResult(boolean created, SystemView system) {}

    /** @param buildWait how long a change waits for its tables before it lets them finish in the background */
    public Catalog(
            SystemStore store, BackgroundPolicyBuilder precompute, Duration buildWait, RuntimeServices services) {
        this.services = services;
        this.store = store;
        deleted = new DeletedRevisions(store.deletedRevisionsFile());
        this.precompute = precompute;
        this.buildWait = buildWait;
        Gauge.builder("usher.systems.failed", this, catalog -> (double) catalog.list().stream()
                        .filter(system -> system.status() == SystemView.Status.FAILED)
                        .count())
                .description("Systems whose latest revision or file cannot be used")
                .register(services.meters());
        this.newEntry = (name, source) -> new SystemEntry(name, source, new SystemRuntime(name, services));
        store.names().forEach(this::restore);
    }

    /** A file that cannot be read stays as it is, and its system shows why. */
    private void restore(String name) {
        SystemEntry entry = newEntry.apply(name, SystemSource.API);
        stored.put(name, entry);
        try {
            store.read(name).forEach(revision -> accept(entry, revision));
        } catch (IOException e) {
            entry.fail(store.file(name) + " cannot be read: " + FileErrors.reason(e) + ".");
        } catch (InvalidInputException | MalformedDocumentException e) {
            entry.fail(store.file(name) + ": " + e.getMessage());
        }
    }

    private void accept(SystemEntry entry, SystemRevision revision) {
        if (revision.definition().discover() == null) {
            entry.accept(revision, precompute.start(revision.definition()));
        } else {
            entry.acceptDiscovering(revision, services.discovery(), precompute);
        }
    }

    public List<SystemView> list() {
        return names().stream()
                .flatMap(name -> find(name).stream())
                .map(entry -> entry.view().summary())
                .toList();
    }

    public SystemView view(String name) {
        return entry(name).view();
    }

    public ServingSystem serving(String name) {
        SystemEntry entry = entry(name);
        return ready(name, entry, entry.runtime().serving());
    }

    public TrackedSystem tracked(String name) {
        SystemEntry entry = entry(name);
        return ready(name, entry, entry.runtime().tracked());
    }

    private static <T> T ready(String name, SystemEntry entry, @Nullable T serving) {
        if (serving == null) {
            String error = entry.view().error();
            throw new CatalogException(
                    CatalogException.Kind.NOT_READY,
                    MessageText.quote(name)
                            + (error == null
                                    ? entry.awaitsServers()
                                            ? " has not found any server by DNS yet"
                                            : " is still computing its tables"
                                    : " has no working revision (" + error + ")"),
                    error == null ? "Try again when its status is ready" : "Correct its definition");
        }
        return serving;
    }

    /** Creates or replaces a system. A definition that proves unusable within the wait changes nothing. */
    public PutResult put(String name, SystemDefinition definition, ETagPrecondition precondition) {
        SystemName.require(name);
        requireChangeable(name, precondition);
        SystemFootprint.requireRoom(
                entries()
                        .filter(entry -> !entry.equals(stored.get(name)))
                        .map(SystemEntry::footprint)
                        .toList(),
                Runtime.getRuntime().maxMemory());
        if (definition.discover() != null) {
            boolean created = commit(name, definition, precondition, true, this::accept).created;
            SystemEntry entry = entry(name);
            entry.awaitBuilds(System.nanoTime() + buildWait.toNanos());
            return new PutResult(created, entry.view());
        }
        PolicyBuildHandle build = precompute.start(definition);
        try {
            boolean ended = build.await(buildWait);
            if (ended) {
                build.result();
            }
            return commit(name, definition, precondition, ended, (entry, revision) -> entry.accept(revision, build));
        } catch (RuntimeException refused) {
            build.cancel();
            throw refused;
        }
    }

    private synchronized PutResult commit(
            String name,
            SystemDefinition definition,
            ETagPrecondition precondition,
            boolean works,
            BiConsumer<SystemEntry, SystemRevision> start) {
        requireChangeable(name, precondition);
        boolean created = !stored.containsKey(name);
        SystemEntry entry = requireNonNullElse(stored.get(name), newEntry.apply(name, SystemSource.API));
        SystemRevision revision =
                new SystemRevision((created ? deleted.of(name) : entry.latestNumber()) + 1, definition);
        ServingSystem lastGood = entry.runtime().serving();
        store.write(name, works || lastGood == null ? List.of(revision) : List.of(lastGood.declared(), revision));
        entry.cancelBuilds();
        start.accept(entry, revision);
        stored.put(name, entry);
        return new PutResult(created, entry.view());
    }

    public synchronized void delete(String name, ETagPrecondition precondition) {
        SystemEntry entry = entry(name);
        requireChangeable(name, precondition);
        store.delete(name);
        stored.remove(name);
        deleted.add(name, entry.latestNumber());

        entry.retire();
        services.store().delete(name);
    }

    private void requireChangeable(String name, ETagPrecondition precondition) {
        SystemEntry file = files.get(name);
        if (file != null) {
            throw conflict(
                    MessageText.quote(name) + " is read-only: it comes from "
                            + switch (file.view().source()) {
                                case BUNDLED -> "the bundled examples";
                                case SETTINGS -> "the settings of its relay";
                                default -> "a file";
                            },
                    "Use another name, or change the file in usher.systems-dir");
        }
        SystemEntry entry = stored.get(name);
        precondition.check(name, entry == null ? null : entry.latestNumber());
        if (entry == null && stored.size() >= Limits.SYSTEMS) {
            throw conflict("There are already " + Limits.SYSTEMS + " systems", "Delete one first");
        }
        // Some disks would keep both in one file.
        if (entry == null && stored.keySet().stream().anyMatch(name::equalsIgnoreCase)) {
            throw conflict(
                    MessageText.quote(name) + " differs from another system's name only in letter case",
                    "Use another name");
        }
    }

    private static CatalogException conflict(String reason, String fix) {
        return new CatalogException(CatalogException.Kind.CONFLICT, reason, fix);
    }

    /** Lends a system that no list shows, under a name that no user can take, and then removes it. */
    public void withScratch(SystemDefinition definition, Consumer<String> use) {
        load(SCRATCH, SystemSource.BUNDLED, definition);
        try {
            entry(SCRATCH).awaitBuilds(System.nanoTime() + SCRATCH_BUILD_WAIT.toNanos());
            use.accept(SCRATCH);
        } finally {
            unload(SCRATCH);
        }
    }

    public void loadFromSettings(String name, SystemDefinition definition) {
        fromSettings.put(name, definition);
        load(name, SystemSource.SETTINGS, definition);
    }

    /** Takes a file's new content. */
    synchronized void load(String name, SystemSource source, SystemDefinition definition) {
        SystemEntry entry = files.computeIfAbsent(name, unused -> newEntry.apply(name, source));
        if (source == SystemSource.FILE && fromSettings.containsKey(name)) {
            entry.fail("A file and usher.relays." + name + ".servers both define it. Keep one of them.");
        } else if (!entry.confirm(definition)) {
            if (entry.runtime().serving() != null) {
                entry.cancelBuilds();
            }
            Optional.ofNullable(stored.get(name)).map(SystemEntry::runtime).ifPresent(SystemRuntime::stopTracking);
            accept(entry, new SystemRevision(entry.latestNumber() + 1, definition));
        }
    }

    /** Records why a file's new content is unusable. */
    synchronized void reject(String name, SystemSource source, String why) {
        files.computeIfAbsent(name, unused -> newEntry.apply(name, source)).fail(why);
    }

    /** Forgets a file that is gone. */
    synchronized void unload(String name) {
        SystemDefinition settings = fromSettings.get(name);
        if (settings != null) {
            load(name, SystemSource.SETTINGS, settings);
            return;
        }
        Optional<SystemEntry> gone = Optional.ofNullable(files.remove(name));
        gone.ifPresent(SystemEntry::retire);
        gone.filter(file -> file.runtime().serving() != null)
                .map(file -> stored.get(name))
                .map(SystemEntry::runtime)
                .ifPresent(SystemRuntime::reclaimMeters);
    }

    /** Waits, for no longer than a change would, until every build under way has ended. */
    public void awaitBuilds() {
        long deadline = System.nanoTime() + buildWait.toNanos();
        for (SystemEntry entry : entries().toList()) {
            entry.awaitBuilds(deadline);
        }
    }

    /** Releases the held jobs of every system, and holds no more. */
    public void stopHolding() {
        tracked().forEach(system -> system.tracker().stop());
    }

    /** Saves the drains and the estimates that have changed. */
    public void saveTracking() {
        tracked().forEach(TrackedSystem::save);
    }

    /** The systems that have tracked anything. */
    public List<TrackedSystem> tracked() {
        return entries()
                .flatMap(entry -> entry.runtime().alreadyTracked().stream())
                .toList();
    }

    /** Empty if there is no such system, or if it does not serve yet. */
    public Optional<TrackedSystem> findTracked(String name) {
        return find(name).map(entry -> entry.runtime().tracked());
    }

    private Stream<SystemEntry> entries() {
        return Stream.concat(stored.values().stream(), files.values().stream());
    }

    private Set<String> names() {
        Set<String> names = new TreeSet<>(stored.keySet());
        names.addAll(files.keySet());
        names.remove(SCRATCH);
        return names;
    }

    /** A file hides a stored system of the same name, once it works. */
    private Optional<SystemEntry> find(String name) {
        SystemEntry file = files.get(name);
        return Optional.ofNullable(
                file != null && file.runtime().serving() != null ? file : stored.getOrDefault(name, file));
    }

    private SystemEntry entry(String name) {
        return find(name)
                .orElseThrow(() -> new CatalogException(
                        CatalogException.Kind.NOT_FOUND,
                        "There is no system " + MessageText.quote(name),
                        names().isEmpty() ? "Create it with PUT" : NameSuggester.suggest(name, names())));
    }
}
