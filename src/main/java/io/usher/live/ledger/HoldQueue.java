package io.usher.live.ledger;

import io.usher.live.job.Placement;
import io.usher.policy.ReleaseOrder;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The held jobs of the whole fleet, in the order of their release. They go by priority, then those whose client is
 * within its share, and then as the {@link ReleaseOrder} says.
 */
public final class HoldQueue {

    /** A sorted list is quicker than a tree to read, and as quick to change at this length. */
    private final List<HeldJob> inOrder = new ArrayList<>();

    /** Both are by id, oldest first. The second has the jobs whose callers wait at this instance. */
    private final Map<String, HeldJob> all = new LinkedHashMap<>();

    private final Map<String, HeldJob> own = new LinkedHashMap<>();
    private Pressure pressure = Pressure.NONE;
    private int longJobs;
    private int restricted;
    private double holdingCosts;
    private double work;

    /**
     * What the traffic of the moment makes of the order.
     *
     * @param overShare the clients that are
     */
    public record Pressure(Set<String> overShare, ReleaseOrder order) {
        public static final Pressure NONE = new Pressure(Set.of(), ReleaseOrder.FIRST);

        public boolean overShare(ArrivedJob job) {
            String client = job.request().client();
            return client != null && overShare.contains(client);
        }
    }

    private static int compare(HeldJob one, HeldJob other) {
        int byPriority = Double.compare(one.arrived.priority(), other.arrived.priority());
        int byLevel = byPriority != 0 ? byPriority : Boolean.compare(one.overShare, other.overShare);
        return byLevel != 0 ? byLevel : Double.compare(one.key, other.key);
    }

    public void add(HeldJob job) {
        all.put(job.arrived.id(), job);
        if (!job.arrived.remote()) {
            own.put(job.arrived.id(), job);
        }
        insert(job);
    }

    /** Gives a job its place in the present order, without adding it. */
    public HeldJob ranked(HeldJob job) {
        job.key = pressure.order.key(job.arrived.time(), job.size, job.arrived.holdingCost());
        job.isLong = isLong(job.size);
        job.overShare = pressure.overShare(job.arrived);
        return job;
    }

    private void insert(HeldJob job) {
        ranked(job);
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
        work = all.isEmpty() ? 0 : Math.max(0, work + change * job.size);
    }

    /** Returns the jobs to reorder. */
    public List<HeldJob> follow(Pressure next) {
        Pressure before = pressure;
        pressure = next;
        return next.equals(before) ? List.of() : List.copyOf(inOrder);
    }

    public Pressure pressure() {
        return pressure;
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

    /** The seconds for which the oldest job has waited, or 0. */
    public double longestWait(double now) {
        return all.isEmpty() ? 0 : now - all.values().iterator().next().arrived.time();
    }

    public @Nullable HeldJob oldestOwn() {
        return own.isEmpty() ? null : own.values().iterator().next();
    }

    public int size() {
        return all.size();
    }

    public boolean isLong(double size) {
        return size > pressure.order.longSize();
    }

    public int longJobs() {
        return longJobs;
    }

    /** Whether any job may take only some of the servers. */
    public boolean anyRestricted() {
        return restricted > 0;
    }

    /** The sum of the sizes of the jobs. */
    public double work() {
        return work;
    }

    /** The sum of the holding costs of the jobs. */
    public double holdingCosts() {
        return holdingCosts;
    }
}
