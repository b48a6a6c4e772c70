package io.usher.live;

import io.usher.model.validation.Limits;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The jobs in flight by id, with their leases, and the fate of the last ids that are no longer. Its size is bounded.
 */
final class Ledger {
    private static final int REMEMBERED = 8192;

    private final Map<String, Flight> flights = new HashMap<>();
    private final NavigableSet<Flight> leases =
            new TreeSet<>(Comparator.<Flight>comparingDouble(job -> job.expires).thenComparingLong(job -> job.number));

    /** By id: when its completion came, if that was before its job; else NaN. */
    private final Map<String, Double> past = new LinkedHashMap<>() {
        private static final long serialVersionUID = 1L;

        @Override
        protected boolean removeEldestEntry(Map.Entry<String, Double> eldest) {
            return size() > REMEMBERED;
        }
    };

    private long expired;

    @Nullable
    Flight find(String id) {
        return flights.get(id);
    }

    long expired() {
        return expired;
    }

    int size() {
        return flights.size();
    }

    /** A full ledger makes room by expiring the job that is nearest to it. */
    void add(Flight job, double expires) {
        if (flights.size() >= Limits.JOBS_IN_FLIGHT) {
            expire(leases.first(), job.admitted);
        }
        flights.put(job.id, job);
        job.expires = expires;
        leases.add(job);
        job.lane.admit(job);
    }

    void renew(Flight job, double expires) {
        leases.remove(job);
        job.expires = expires;
        leases.add(job);
    }

    /** Tells what {@link Lane#remove} does. */
    double remove(Flight job, double end, boolean done) {
        flights.remove(job.id);
        leases.remove(job);
        past.put(job.id, Double.NaN);
        return job.lane.remove(job, end, done);
    }

    void expire(double now) {
        while (!leases.isEmpty() && leases.first().expires <= now) {
            expire(leases.first(), now);
        }
    }

    private void expire(Flight job, double now) {
        expired++;
        job.lane.advance(now);
        remove(job, now, false);
    }

    /** Forgets the jobs of servers that are gone. */
    void keepOnly(Set<Lane> lanes, double now) {
        flights.values().stream()
                .filter(job -> !lanes.contains(job.lane))
                .toList()
                .forEach(job -> remove(job, now, false));
    }

    /** Notes a completion for no job in flight. Unless it is a repeat or late, its job may be yet to come. */
    void unmatched(String id, double now) {
        past.putIfAbsent(id, now);
    }

    /** Whether this job's completion has come already, since the given time. A proxy may then ask more than once. */
    boolean endedEarly(String id, double since) {
        return past.getOrDefault(id, Double.NaN) >= since;
    }
}
