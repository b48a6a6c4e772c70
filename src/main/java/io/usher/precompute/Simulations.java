package io.usher.precompute;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonValue;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.InvalidInputException;
import io.usher.model.Limits;
import io.usher.model.Words;
import io.usher.simulation.Comparison;
import io.usher.simulation.Report;
import io.usher.value.Workshop;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Comparisons in the background. One runs at a time, on one thread, which leaves the other cores to decisions. */
public final class Simulations implements AutoCloseable {
    private final ExecutorService thread;
    private final Map<String, Entry> entries = new LinkedHashMap<>();

    public enum Status {
        QUEUED,
        RUNNING,
        DONE,
        FAILED;

        @JsonValue
        @Override
        public String toString() {
            return Words.spelling(this);
        }
    }

    @Schema(name = "Simulation", description = "A comparison as it stands.")
    public record View(
            String id,
            Status status,
            @Schema(description = "From 0 to 1.") double progress,

            @Schema(description = "Why it failed.") @Nullable
            String error,

            @Nullable Report report) {}

    private static final class Entry {
        private static final Logger LOG = LoggerFactory.getLogger(Simulations.class);

        final Workshop workshop = new Workshop();
        volatile @Nullable Comparison comparison;
        volatile View view;

        Entry(String id, Comparison comparison) {
            this.comparison = comparison;
            view = new View(id, Status.QUEUED, 0, null, null);
        }

        @SuppressWarnings("FutureReturnValueIgnored") // Cancelling cannot fail.
        void run() {
            Comparison wanted = comparison;
            if (wanted == null) {
                return;
            }
            view = new View(view.id(), Status.RUNNING, 0, null, null);
            CompletableFuture<Void> timer =
                    new CompletableFuture<Void>().completeOnTimeout(null, Limits.SIMULATION_MINUTES, TimeUnit.MINUTES);
            timer.thenRun(workshop::cancel);
            try {
                view = new View(view.id(), Status.DONE, 1, null, wanted.run(workshop));
            } catch (InvalidInputException fault) {
                fail(requireNonNull(fault.getMessage()));
            } catch (CancellationException late) {
                fail("It ran for over " + Limits.SIMULATION_MINUTES
                        + " minutes. Ask for fewer jobs or policies, or use the compare command.");
            } catch (RuntimeException | OutOfMemoryError failure) {
                LOG.error("A simulation failed", failure);
                fail("It could not be run. The service's log has the details.");
            } finally {
                timer.cancel(false);
                comparison = null;
            }
        }

        private void fail(String why) {
            view = new View(view.id(), Status.FAILED, workshop.progress(), why, null);
        }

        void cancel() {
            comparison = null;
            workshop.cancel();
        }

        View view() {
            View last = view;
            return last.status() == Status.RUNNING
                    ? new View(last.id(), Status.RUNNING, workshop.progress(), null, null)
                    : last;
        }
    }

    public Simulations(ExecutorService thread) {
        this.thread = thread;
    }

    /** Empty if too many are waiting. The oldest result makes room when too many are kept. */
    public synchronized Optional<View> start(String id, Comparison comparison) {
        if (entries.values().stream().filter(entry -> entry.comparison != null).count() >= Limits.OPEN_SIMULATIONS) {
            return Optional.empty();
        }
        if (entries.size() >= Limits.KEPT_SIMULATIONS) {
            entries.values().stream()
                    .filter(entry -> entry.comparison == null)
                    .findFirst()
                    .ifPresent(entries.values()::remove);
        }
        Entry entry = new Entry(id, comparison);
        entries.put(id, entry);
        thread.execute(entry::run);
        return Optional.of(entry.view());
    }

    public synchronized Optional<View> find(String id) {
        return Optional.ofNullable(entries.get(id)).map(Entry::view);
    }

    /** Stops it if it is running, and forgets it. False if there is no such one. */
    public synchronized boolean remove(String id) {
        Optional<Entry> entry = Optional.ofNullable(entries.remove(id));
        entry.ifPresent(Entry::cancel);
        return entry.isPresent();
    }

    @Override
    public synchronized void close() {
        entries.values().forEach(Entry::cancel);
        thread.shutdownNow();
    }
}
