package io.usher.live.backend;

import io.usher.model.validation.Limits;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The jobs in flight by id, with their leases, and what became of the latest ids that are not in flight. Its size is
 * bounded.
 */
public final class LeaseTable {
    /** This covers the jobs of a few seconds at the highest rates, which is how long a report may be delayed. */
    private static final int REMEMBERED_IDS = 8192;

    /** Jobs that truly outlive their lease are few, and an expired job takes more memory than an id. */
    private static final int REMEMBERED_JOBS = 1024;

    private final Map<String, InFlightJob> jobs = new HashMap<>();
    private final NavigableSet<InFlightJob> leases = new TreeSet<>(
            Comparator.<InFlightJob>comparingDouble(job -> job.expires).thenComparingLong(job -> job.number));

    /** By id: when its completion came, if that was before its job, and otherwise NaN. */
    private final Map<String, Double> past = new LinkedHashMap<>();

    private final Map<String, InFlightJob> expiredJobs = new LinkedHashMap<>();
    /** By id: when a completion came for a job that is not this instance's own. Its owner may have missed it. */
    private final Map<String, Double> reported = new LinkedHashMap<>();

    private long expired;
    private long admissions;

    public @Nullable InFlightJob find(String id) {
        return jobs.get(id);
    }

    /** The jobs that one instance was asked about, oldest first. Null stands for this instance. */
    public List<InFlightJob> of(@Nullable String instance) {
        return jobs.values().stream()
                .filter(job -> Objects.equals(job.arrived.origin().instance(), instance))
                .sorted(Comparator.comparingLong(job -> job.number))
                .toList();
    }

    /** The number of jobs whose lease has run out. */
    public long expired() {
        return expired;
    }

    /** The number of jobs that have ever been admitted. */
    public long admissions() {
        return admissions;
    }

    /** Puts a job on its server. A full table makes room by expiring the job that is nearest to it. */
    public void admit(InFlightJob job, double expires) {
        if (jobs.size() >= Limits.JOBS_IN_FLIGHT) {
            expire(leases.first());
        }
        admissions++;
        jobs.put(job.arrived.id(), job);
        job.expires = expires;
        leases.add(job);
        job.backend.admit(job);
    }

    public void renew(InFlightJob job, double expires) {
        leases.remove(job);
        job.expires = expires;
        leases.add(job);
    }

    /** Ends a job's lease. The caller takes it off its server. */
    public void release(InFlightJob job) {
        jobs.remove(job.arrived.id());
        leases.remove(job);
        remember(past, job.arrived.id(), Double.NaN, REMEMBERED_IDS);
    }

    private static <T> void remember(Map<String, T> memory, String id, T value, int most) {
        memory.put(id, value);
        if (memory.size() > most) {
            memory.remove(memory.keySet().iterator().next());
        }
    }

    public void expire(double now) {
        while (!leases.isEmpty() && leases.first().expires <= now) {
            expire(leases.first());
        }
    }

    private void expire(InFlightJob job) {
        expired++;
        release(job);
        job.backend.expire(job);
        remember(expiredJobs, job.arrived.id(), job, REMEMBERED_JOBS);
    }

    /** Forgets the jobs of servers that are gone. */
    public void keepOnly(Set<BackendState> backends) {
        jobs.values().stream()
                .filter(job -> !backends.contains(job.backend))
                .toList()
                .forEach(this::release);
        expiredJobs.values().removeIf(job -> !backends.contains(job.backend));
    }

    /**
     * Notes a completion for no job in flight, and returns its job if that has expired. Unless it is late or a repeat,
     * its job may be yet to come.
     */
    public @Nullable InFlightJob unmatched(String id, double now) {
        if (!past.containsKey(id)) {
            remember(past, id, now, REMEMBERED_IDS);
        }
        return expiredJobs.remove(id);
    }

    public void reported(String id, double now) {
        remember(reported, id, now, REMEMBERED_IDS);
    }

    public boolean reportedSince(String id, double since) {
        return reported.getOrDefault(id, Double.NaN) >= since;
    }

    /** Whether this job's completion has come already, since the given time. */
    public boolean endedEarly(String id, double since) {
        return past.getOrDefault(id, Double.NaN) >= since;
    }

    /** One completion answers for one job, so the next job with this id is tracked again. */
    public void consumeEarlyCompletion(String id) {
        past.remove(id);
    }
}
