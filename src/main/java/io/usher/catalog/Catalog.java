package io.usher.catalog;

import static java.util.Objects.requireNonNullElse;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.usher.document.FileErrors;
import io.usher.document.MalformedDocumentException;
import io.usher.live.Tracker;
import io.usher.model.InvalidInputException;
import io.usher.model.Limits;
import io.usher.model.SystemDefinition;
import io.usher.model.Words;
import io.usher.precompute.Build;
import io.usher.precompute.Precompute;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Every system by name. Reads take no lock; changes take this object's, but never while tables are being built. */
public final class Catalog {
    private static final String SCRATCH = "-warm-up";
    private static final Duration SCRATCH_PATIENCE = Duration.ofSeconds(2);

    private final SystemStore store;
    private final Precompute precompute;
    private final Duration patience;
    private final BiFunction<String, Source, Slot> newSlot;
    private final Map<String, Slot> stored = new ConcurrentHashMap<>();
    private final Map<String, Slot> files = new ConcurrentHashMap<>();

    /** The outcome of a {@link #put}. */
    public record Change(boolean created, SystemView system) {}

    /** @param patience how long a change waits for its tables before it lets them finish in the background */
    public Catalog(
            SystemStore store,
            Precompute precompute,
            Duration patience,
            MeterRegistry meters,
            Tracker.Surroundings surroundings) {
        this.store = store;
        this.precompute = precompute;
        this.patience = patience;
        Gauge.builder("usher.systems.failed", this, catalog -> (double) catalog.list().stream()
                        .filter(system -> system.status() == SystemView.Status.FAILED)
                        .count())
                .description("Systems whose latest revision or file cannot be used")
                .register(meters);
        this.newSlot = (name, source) -> new Slot(name, source, meters, surroundings);
        store.names().forEach(this::restore);
    }

    /** A file that cannot be read stays as it is, and its system shows why. */
    private void restore(String name) {
        Slot slot = newSlot.apply(name, Source.API);
        stored.put(name, slot);
        try {
            store.read(name).forEach(revision -> slot.accept(revision, precompute.start(revision.definition())));
        } catch (IOException e) {
            slot.fail(store.file(name) + " cannot be read: " + FileErrors.reason(e) + ".");
        } catch (InvalidInputException | MalformedDocumentException e) {
            slot.fail(store.file(name) + ": " + e.getMessage());
        }
    }

    public List<SystemView> list() {
        return names().stream()
                .flatMap(name -> find(name).stream())
                .map(slot -> slot.view().summary())
                .toList();
    }

    public SystemView view(String name) {
        return slot(name).view();
    }

    public ServingSystem serving(String name) {
        Slot slot = slot(name);
        return ready(name, slot, slot.serving());
    }

    public TrackedSystem tracked(String name) {
        Slot slot = slot(name);
        return ready(name, slot, slot.tracked());
    }

    private static <T> T ready(String name, Slot slot, @Nullable T serving) {
        if (serving == null) {
            String error = slot.view().error();
            throw new CatalogException(
                    CatalogException.Kind.NOT_READY,
                    Words.quote(name)
                            + (error == null
                                    ? " is still computing its tables"
                                    : " has no working revision (" + error + ")"),
                    error == null ? "Try again when its status is ready" : "Correct its definition");
        }
        return serving;
    }

    /** Creates or replaces a system. A definition that proves unusable within the patience changes nothing. */
    public Change put(String name, SystemDefinition definition, Precondition precondition) {
        SystemName.require(name);
        requireChangeable(name, precondition);
        Headroom.require();
        Build build = precompute.start(definition);
        try {
            boolean ended = build.await(patience);
            if (ended) {
                build.result();
            }
            return commit(name, definition, precondition, build, ended);
        } catch (RuntimeException refused) {
            build.cancel();
            throw refused;
        }
    }

    private synchronized Change commit(
            String name, SystemDefinition definition, Precondition precondition, Build build, boolean works) {
        requireChangeable(name, precondition);
        boolean created = !stored.containsKey(name);
        Slot slot = requireNonNullElse(stored.get(name), newSlot.apply(name, Source.API));
        Revision revision = new Revision(slot.latestNumber() + 1, definition);
        ServingSystem lastGood = slot.serving();
        store.write(
                name,
                works || lastGood == null
                        ? List.of(revision)
                        : List.of(new Revision(lastGood.revision(), lastGood.definition()), revision));
        slot.cancelBuilds();
        slot.accept(revision, build);
        stored.put(name, slot);
        return new Change(created, slot.view());
    }

    public synchronized void delete(String name, Precondition precondition) {
        Slot slot = slot(name);
        requireChangeable(name, precondition);
        store.delete(name);
        stored.remove(name);
        slot.retire();
    }

    private void requireChangeable(String name, Precondition precondition) {
        Slot file = files.get(name);
        if (file != null) {
            throw conflict(
                    Words.quote(name) + " is read-only: it comes from "
                            + (file.view().source() == Source.FILE ? "a file" : "the bundled examples"),
                    "Use another name, or change the file in usher.systems-dir");
        }
        Slot slot = stored.get(name);
        precondition.check(name, slot == null ? null : slot.latestNumber());
        if (slot == null && stored.size() >= Limits.SYSTEMS) {
            throw conflict("There are already " + Limits.SYSTEMS + " systems", "Delete one first");
        }
        // Some disks would keep both in one file.
        if (slot == null && stored.keySet().stream().anyMatch(name::equalsIgnoreCase)) {
            throw conflict(
                    Words.quote(name) + " differs from another system's name only in letter case", "Use another name");
        }
    }

    private static CatalogException conflict(String reason, String fix) {
        return new CatalogException(CatalogException.Kind.CONFLICT, reason, fix);
    }

    /** Lends a system that no list shows, under a name that no user can take, and then removes it. */
    public void withScratch(SystemDefinition definition, Consumer<String> use) throws InterruptedException {
        load(SCRATCH, Source.BUNDLED, definition);
        try {
            slot(SCRATCH).awaitBuilds(System.nanoTime() + SCRATCH_PATIENCE.toNanos());
            use.accept(SCRATCH);
        } finally {
            unload(SCRATCH);
        }
    }

    /** Takes a file's new content. */
    synchronized void load(String name, Source source, SystemDefinition definition) {
        Slot slot = files.computeIfAbsent(name, unused -> newSlot.apply(name, source));
        if (!slot.confirm(definition)) {
            if (slot.serving() != null) {
                slot.cancelBuilds();
            }
            Optional.ofNullable(stored.get(name)).ifPresent(Slot::stopTracking);
            slot.accept(new Revision(slot.latestNumber() + 1, definition), precompute.start(definition));
        }
    }

    /** Records why a file's new content is unusable. */
    synchronized void reject(String name, Source source, String why) {
        files.computeIfAbsent(name, unused -> newSlot.apply(name, source)).fail(why);
    }

    /** Forgets a file that is gone. */
    synchronized void unload(String name) {
        Optional<Slot> gone = Optional.ofNullable(files.remove(name));
        gone.ifPresent(Slot::retire);
        gone.filter(file -> file.serving() != null)
                .map(file -> stored.get(name))
                .ifPresent(Slot::reclaimMeters);
    }

    /** Waits, for no longer than the patience, until every build under way has ended. */
    public void awaitBuilds() throws InterruptedException {
        long deadline = System.nanoTime() + patience.toNanos();
        for (Slot slot :
                Stream.concat(stored.values().stream(), files.values().stream()).toList()) {
            slot.awaitBuilds(deadline);
        }
    }

    private Set<String> names() {
        Set<String> names = new TreeSet<>(stored.keySet());
        names.addAll(files.keySet());
        names.remove(SCRATCH);
        return names;
    }

    /** A file hides a stored system of the same name, once it works. */
    private Optional<Slot> find(String name) {
        Slot file = files.get(name);
        return Optional.ofNullable(file != null && file.serving() != null ? file : stored.getOrDefault(name, file));
    }

    private Slot slot(String name) {
        return find(name)
                .orElseThrow(() -> new CatalogException(
                        CatalogException.Kind.NOT_FOUND,
                        "There is no system " + Words.quote(name),
                        names().isEmpty() ? "Create it with PUT" : Words.suggest(name, names())));
    }
}
