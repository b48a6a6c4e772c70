package io.usher.precompute;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonValue;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.evaluation.ComparisonReport;
import io.usher.evaluation.PolicyComparison;
import io.usher.model.text.KebabCase;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import io.usher.value.table.BuildContext;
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
public final class BackgroundSimulations implements AutoCloseable {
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
            return KebabCase.of(this);
        }
    }

    @Schema(name = "Simulation", description = "A comparison as it stands.")
    public record View(
            String id,
            Status status,
            @Schema(description = "From 0 to 1.") double progress,

            @Schema(description = "Why it failed.") @Nullable
            String error,

            @Nullable ComparisonReport report) {}

    private static final class Entry {
        private static final Logger LOG = LoggerFactory.getLogger(BackgroundSimulations.class);

        final BuildContext context = new BuildContext();
        volatile @Nullable PolicyComparison comparison;
        volatile View view;

        Entry(String id, PolicyComparison comparison) {
            this.comparison = comparison;
            view = new View(id, Status.QUEUED, 0, null, null);
        }

        @SuppressWarnings("FutureReturnValueIgnored") // Cancelling cannot fail.
        void run() {
            PolicyComparison wanted = comparison;
            if (wanted == null) {
                return;
            }
            view = new View(view.id(), Status.RUNNING, 0, null, null);
            CompletableFuture<Void> timer =
                    new CompletableFuture<Void>().completeOnTimeout(null, Limits.SIMULATION_MINUTES, TimeUnit.MINUTES);
            timer.thenRun(context.progress()::cancel);
            try {
                view = new View(view.id(), Status.DONE, 1, null, wanted.run(context));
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
            view = new View(view.id(), Status.FAILED, context.progress().done(), why, null);
        }

        void cancel() {
            comparison = null;
            context.progress().cancel();
        }

        View view() {
            View last = view;
            return last.status() == Status.RUNNING
                    ? new View(last.id(), Status.RUNNING, context.progress().done(), null, null)
                    : last;
        }
    }

    public BackgroundSimulations(ExecutorService thread) {
        this.thread = thread;
    }

    /** Empty if too many are waiting. The oldest result makes room when too many are kept. */
    public synchronized Optional<View> start(String id, PolicyComparison comparison) {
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
