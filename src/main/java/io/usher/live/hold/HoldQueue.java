package io.usher.live.hold;

import io.usher.live.backend.ArrivedJob;
import io.usher.live.job.ReleaseOrder;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The jobs that wait for a worker, in the order of their release: by priority, and then as the {@link ReleaseOrder}
 * says.
 */
public final class HoldQueue {
    private record Entry(ArrivedJob job, double key, long number) {}

    private final NavigableSet<Entry> inOrder = new TreeSet<>(
            Comparator.<Entry>comparingDouble(entry -> entry.job.job().priority())
                    .thenComparingDouble(Entry::key)
                    .thenComparingLong(Entry::number));

    /** By id, oldest first. */
    private final Map<String, Entry> byArrival = new LinkedHashMap<>();

    /** The jobs whose callers wait at this instance, oldest first. */
    private final Map<String, ArrivedJob> own = new LinkedHashMap<>();

    private ReleaseOrder order = ReleaseOrder.UNTUNED;
    private long added;
    private int longJobs;
    private double holdingCosts;

    public int size() {
        return byArrival.size();
    }

    /** The sum of the holding costs of the jobs. */
    public double holdingCosts() {
        return holdingCosts;
    }

    public boolean isLong(ArrivedJob job) {
        return order.isLong(size(job));
    }

    /** How many of the jobs are long. */
    public int longJobs() {
        return longJobs;
    }

    public @Nullable ArrivedJob find(String id) {
        Entry entry = byArrival.get(id);
        return entry == null ? null : entry.job;
    }

    /** The size that the order goes by. Its own instance's estimate counts everywhere. */
    public static double size(ArrivedJob job) {
        return job.origin().remote()
                ? job.origin().size()
                : job.size().known() ? job.size().work() : 0;
    }

    public void add(ArrivedJob job) {
        Entry entry = new Entry(job, order.key(job.time(), size(job), job.job().holdingCost(0)), added++);
        if (!job.origin().remote()) {
            own.put(job.id(), job);
        }
        inOrder.add(entry);
        byArrival.put(job.id(), entry);
        longJobs += isLong(job) ? 1 : 0;
        holdingCosts += job.job().holdingCost(0);
    }

    public @Nullable ArrivedJob remove(String id) {
        Entry entry = byArrival.remove(id);
        if (entry == null) {
            return null;
        }
        inOrder.remove(entry);
        own.remove(id);
        longJobs -= isLong(entry.job) ? 1 : 0;
        holdingCosts = byArrival.isEmpty() ? 0 : holdingCosts - entry.job.job().holdingCost(0);
        return entry.job;
    }

    /** Takes out every job, and returns them oldest first. */
    public List<ArrivedJob> removeAll() {
        List<ArrivedJob> jobs = all();
        jobs.forEach(job -> remove(job.id()));
        return jobs;
    }

    /** Oldest first. */
    public List<ArrivedJob> all() {
        return byArrival.values().stream().map(Entry::job).toList();
    }

    /** Of the jobs whose callers wait at this instance. */
    public @Nullable ArrivedJob oldestOwn() {
        return own.isEmpty() ? null : own.values().iterator().next();
    }

    public @Nullable ArrivedJob oldest() {
        return byArrival.isEmpty() ? null : byArrival.values().iterator().next().job;
    }

    public Iterable<ArrivedJob> inOrder() {
        return () -> inOrder.stream().map(Entry::job).iterator();
    }

    public void reorder(ReleaseOrder changed) {
        if (!changed.equals(order)) {
            List<ArrivedJob> jobs = removeAll();
            order = changed;
            jobs.forEach(this::add);
        }
    }
}
