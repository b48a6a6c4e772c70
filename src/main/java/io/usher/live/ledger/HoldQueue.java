package io.usher.live.ledger;

import io.usher.live.job.FleetEvent;
import io.usher.live.job.Placement;
import io.usher.policy.ReleaseOrder;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The held jobs of the whole fleet, in the order of their release: by priority, and then as the tuned order says. */
public final class HoldQueue {
    /** The share of jobs that are given up is over this many, which is under a second of a surge. */
    private static final double MEMORY = 100;

    /** Users who merely go elsewhere stay under this share. */
    private static final double MANY = 0.05;

    /** A sorted list is quicker than a tree to read, and as quick to change at this length. */
    private final List<HeldJob> inOrder = new ArrayList<>();

    /** Both are by id, oldest first. The second has the jobs whose callers wait at this instance. */
    private final Map<String, HeldJob> all = new LinkedHashMap<>();

    private final Map<String, HeldJob> own = new LinkedHashMap<>();
    private FleetEvent.Tuned tuned = FleetEvent.Tuned.NOT_YET;
    private int longJobs;
    private int restricted;
    private double holdingCosts;

    /** The share of the latest jobs that were given up. */
    private double givenUp;

    private static int compare(HeldJob one, HeldJob other) {
        int byPriority = Double.compare(one.arrived.priority(), other.arrived.priority());
        return byPriority != 0 ? byPriority : Double.compare(one.key, other.key);
    }

    public void add(HeldJob job) {
        all.put(job.arrived.id(), job);
        if (!job.arrived.remote()) {
            own.put(job.arrived.id(), job);
        }
        insert(job);
    }

    private void insert(HeldJob job) {
        // Once callers time out, the oldest jobs would be served for nobody. So the newest go first, and the shortest.
        job.key = callersLeave()
                ? tuned.order().unbounded().key(-job.arrived.time(), job.size, job.arrived.holdingCost())
                : tuned.order().key(job.arrived.time(), job.size, job.arrived.holdingCost());
        job.isLong = isLong(job.size);
        // No job counts as equal, so the search ends behind those with the same key.
        inOrder.add(-1 - Collections.binarySearch(inOrder, job, (each, key) -> compare(each, key) > 0 ? 1 : -1), job);
        count(job, 1);
    }

    /** Takes a job out, and returns its callers, which must then be answered. */
    public List<CompletableFuture<Placement>> remove(HeldJob job) {
        if (!all.remove(job.arrived.id(), job)) {
            throw new IllegalStateException("The job " + job.arrived.id() + " is not held.");
        }
        own.remove(job.arrived.id());
        inOrder.remove(job);
        count(job, -1);
        return job.callers;
    }

    /** Takes out the job with this id if another instance holds it, and tells whether one did. */
    public boolean removeRemote(String id) {
        HeldJob job = all.get(id);
        if (job == null || !job.arrived.remote()) {
            return false;
        }
        remove(job);
        return true;
    }

    private void count(HeldJob job, int change) {
        longJobs += job.isLong ? change : 0;
        restricted += job.arrived.request().eligible() == null ? 0 : change;
        holdingCosts = all.isEmpty() ? 0 : Math.max(0, holdingCosts + change * job.arrived.holdingCost());
    }

    /** Hears of the end of every job, and of whether it was held and then given up, here or at its server. */
    public void noteEnd(boolean wasGivenUp) {
        givenUp += ((wasGivenUp ? 1 : 0) - givenUp) / MEMORY;
    }

    /** Whether callers are giving up in numbers, as when they time out. */
    public boolean callersLeave() {
        return givenUp > MANY;
    }

    public FleetEvent.Tuned tuned() {
        return tuned;
    }

    /** Follows an order that was tuned here or elsewhere, unless it has a later one. Returns the jobs to reorder. */
    public List<HeldJob> follow(FleetEvent.Tuned other) {
        ReleaseOrder before = tuned.order();
        tuned = tuned.latest(other);
        return tuned.order().equals(before) ? List.of() : List.copyOf(inOrder);
    }

    /** Moves a job to its place in the present order, if it is still held. */
    public void reorder(HeldJob job) {
        if (inOrder.remove(job)) {
            count(job, -1);
            insert(job);
        }
    }

    public @Nullable HeldJob find(String id) {
        return all.get(id);
    }

    public List<HeldJob> inOrder() {
        return Collections.unmodifiableList(inOrder);
    }

    /** Oldest first. */
    public Collection<HeldJob> all() {
        return Collections.unmodifiableCollection(all.values());
    }

    public @Nullable HeldJob oldest() {
        return all.isEmpty() ? null : all.values().iterator().next();
    }

    public @Nullable HeldJob oldestOwn() {
        return own.isEmpty() ? null : own.values().iterator().next();
    }

    public int size() {
        return all.size();
    }

    public boolean isLong(double size) {
        return tuned.order().isLong(size);
    }

    public int longJobs() {
        return longJobs;
    }

    /** Whether any job may take only some of the servers. */
    public boolean anyRestricted() {
        return restricted > 0;
    }

    /** The sum of the holding costs of the jobs. */
    public double holdingCosts() {
        return holdingCosts;
    }
}
