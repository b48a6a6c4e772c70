package io.usher.live.hold;

import io.usher.live.backend.ArrivedJob;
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
        return order.isLong(job.size().work());
    }

    /** How many of the jobs are long. */
    public int longJobs() {
        return longJobs;
    }

    public void add(ArrivedJob job) {
        Entry entry = new Entry(
                job, order.key(job.time(), job.size().work(), job.job().holdingCost(0)), added++);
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
        longJobs -= isLong(entry.job) ? 1 : 0;
        holdingCosts = byArrival.isEmpty() ? 0 : holdingCosts - entry.job.job().holdingCost(0);
        return entry.job;
    }

    /** Takes out every job, and returns them oldest first. */
    public List<ArrivedJob> removeAll() {
        List<ArrivedJob> jobs = byArrival.values().stream().map(Entry::job).toList();
        jobs.forEach(job -> remove(job.id()));
        return jobs;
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
