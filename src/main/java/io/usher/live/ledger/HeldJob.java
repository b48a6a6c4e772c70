package io.usher.live.ledger;

import io.usher.live.job.FleetEvent;
import io.usher.live.job.Placement;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * A job that waits for a worker, with the callers that wait for it. A job that another instance holds has none here.
 *
 * <p>It is answered exactly once, since only the {@link HoldQueue} hands out its callers, as it takes the job out.
 */
public final class HeldJob {
    public final ArrivedJob arrived;

    /** The size that the order goes by, or 0 if none is known. Its own instance's estimate counts everywhere. */
    public final double size;

    final List<CompletableFuture<Placement>> callers = new ArrayList<>(1);

    /** Its place in the order of release, within its priority. */
    double key;

    boolean isLong;
    boolean overShare;

    public HeldJob(ArrivedJob arrived, double size) {
        this.arrived = arrived;
        this.size = size;
    }

    /** Adds a caller. Each has a reply of its own, so one that leaves takes no other's with it. */
    public void addCaller(CompletableFuture<Placement> reply) {
        callers.removeIf(CompletableFuture::isDone);
        callers.add(reply);
    }

    /** Whether it must leave the last free worker to shorter jobs. */
    public boolean isLong() {
        return isLong;
    }

    /** Whether it goes behind the other jobs of its priority, since its client is over its share. */
    public boolean overShare() {
        return overShare;
    }

    /** Whether any caller still waits. */
    public boolean wanted() {
        return !callers.stream().allMatch(CompletableFuture::isDone);
    }

    public FleetEvent.Held event(double now) {
        return new FleetEvent.Held(arrived.request(), arrived.caller(), now - arrived.time(), size);
    }
}
