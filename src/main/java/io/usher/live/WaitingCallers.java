package io.usher.live;

import static java.util.Objects.requireNonNull;

import io.usher.live.job.TrackedJob;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The callers whose jobs are held, and the replies that are ready for them. It outlives the system's revisions. */
final class WaitingCallers {
    /** The mean wait is over this many jobs, which is some seconds of traffic. */
    private static final double MEMORY = 500;

    record Waiter(TrackedJob request, CompletableFuture<Placement> reply) {}

    private final Map<String, Waiter> waiting = new HashMap<>();

    /** A reply runs its caller's code, so it is sent only once the tracker's lock is let go. */
    private final Queue<Runnable> ready = new ConcurrentLinkedQueue<>();

    private final Consumer<String> unwanted;
    private int restricted;
    private long released;
    private double meanWait;

    /** @param unwanted takes the id of a job that was released to a caller who had just left */
    WaitingCallers(Consumer<String> unwanted) {
        this.unwanted = unwanted;
    }

    @Nullable
    Waiter find(String id) {
        return waiting.get(id);
    }

    void add(String id, Waiter waiter) {
        waiting.put(id, waiter);
        restricted += waiter.request.eligible() == null ? 0 : 1;
    }

    /** Whether any job may take only some of the servers. */
    boolean anyRestricted() {
        return restricted > 0;
    }

    private Waiter remove(String id) {
        Waiter waiter = requireNonNull(waiting.remove(id));
        restricted -= waiter.request.eligible() == null ? 0 : 1;
        return waiter;
    }

    void answer(Placement placement, double held) {
        CompletableFuture<Placement> reply = remove(placement.id()).reply;
        Placement answer = waited(placement, held);
        ready.add(() -> {
            if (!reply.complete(answer)) {
                unwanted.accept(answer.id());
            }
        });
    }

    /** Counts a job's wait in the mean, and returns its placement with that wait. */
    Placement waited(Placement placement, double held) {
        meanWait += (held - meanWait) / Math.min(MEMORY, (double) ++released);
        return placement.heldFor(held);
    }

    void fail(String id, RuntimeException why) {
        CompletableFuture<Placement> reply = remove(id).reply;
        ready.add(() -> reply.completeExceptionally(why));
    }

    double meanWait() {
        return meanWait;
    }

    /** Sends the replies that are ready. Any thread may call this, without the lock. */
    void sendReplies() {
        for (Runnable reply = ready.poll(); reply != null; reply = ready.poll()) {
            reply.run();
        }
    }
}
