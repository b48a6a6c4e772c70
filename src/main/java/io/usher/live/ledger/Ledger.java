package io.usher.live.ledger;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.usher.live.job.FleetEvent;
import io.usher.model.collection.BoundedMap;
import io.usher.model.validation.Limits;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The facts of one tracked system: its servers, its jobs held and in flight, their leases, and its drains. */
public final class Ledger {
    /** Jobs that truly outlive their lease are few, and an expired job takes more memory than an id. */
    private static final int REMEMBERED_JOBS = 1024;

    public final HoldQueue held = new HoldQueue();
    public final Drains drains = new Drains();
    public final RecentIds recentIds = new RecentIds();

    /** By id, oldest first. The jobs of a server that has left stay until they are next met. */
    private final Map<String, InFlightJob> jobs = new LinkedHashMap<>();

    private final NavigableSet<InFlightJob> leases = new TreeSet<>((one, other) -> one.expires != other.expires
            ? Double.compare(one.expires, other.expires)
            : Long.compare(one.number, other.number));
    private final Map<String, InFlightJob> expiredJobs =
            new BoundedMap<>(REMEMBERED_JOBS, job -> job.backend.uncounted.remove(job));
    private List<Backend> backends = List.of();
    private @Nullable Backend lastChosen;
    private long admissions;
    private long expired;
    private double now;
    private double trialEnd = Double.NEGATIVE_INFINITY;
    private FleetEvent.Trial trial = new FleetEvent.Trial(0, 0, false);

    public double now() {
        return now;
    }

    /** Moves the clock on. It never goes back. */
    public void advance(double time) {
        now = Math.max(now, time);
        for (int i = 0; i < backends.size(); i++) {
            backends.get(i).queue().advance(now);
        }
    }

    public void begin(FleetEvent.Trial next) {
        trialEnd = now + next.seconds();
        trial = next;
    }

    /** Whether held jobs may pass the learned limits for the moment. */
    public boolean inTrial() {
        return now < trialEnd && !trial.lower();
    }

    /** Whether the limits that may be too high are halved for the moment. */
    public boolean inLowerTrial() {
        return now < trialEnd && trial.lower();
    }

    public double trialShare() {
        return trial.share();
    }

    /** In the order of the system's servers. */
    public List<Backend> backends() {
        return backends;
    }

    /** Takes the servers of a new revision. One that has left loses its drain, since another may get its address. */
    public void setBackends(List<Backend> next) {
        if (next.equals(backends)) {
            return;
        }
        backends.forEach(backend -> backend.index = -1);
        for (int i = 0; i < next.size(); i++) {
            next.get(i).index = i;
            next.get(i).drained = drains.drained(next.get(i).id);
        }
        backends.stream().filter(backend -> backend.index < 0).forEach(backend -> drains.lift(backend.id));
        backends = next;
        advance(now);
    }

    /** @param backend the drain's server, or null if that is not listed yet. The drain then applies once it is. */
    public void drain(FleetEvent.Drain drain, @Nullable Backend backend) {
        drains.merge(drain);
        if (backend != null) {
            backend.drained = drains.drained(backend.id);
        }
    }

    /** The number of jobs that have ever been admitted. */
    public long admissions() {
        return admissions;
    }

    /** The position of the server that was chosen last, or -1. */
    public int lastChosen() {
        return lastChosen == null ? -1 : lastChosen.index;
    }

    /** The number of jobs whose lease has run out. */
    public long expired() {
        return expired;
    }

    public @Nullable InFlightJob find(String id) {
        InFlightJob job = jobs.get(id);
        if (job != null && job.backend.index < 0) {
            remove(job, 0, false);
            return null;
        }
        return job;
    }

    /** Oldest first. It may still list jobs of a server that has left. */
    public Collection<InFlightJob> inFlight() {
        return Collections.unmodifiableCollection(jobs.values());
    }

    /**
     * Puts a job on its server, with no lease yet. A full ledger makes room by expiring the job that is nearest to it.
     *
     * @param age the seconds since another instance did so. The service of a job that is heard of late is not known.
     */
    public InFlightJob admit(ArrivedJob arrived, Backend backend, InFlightJob.Terms terms, double age) {
        if (jobs.size() >= Limits.JOBS_IN_FLIGHT) {
            expire(leases.first());
        }
        held.removeRemote(arrived.id());
        // Jobs that are released in one step get times that tell their order.
        double admitted = age > 0 ? now - age : Math.max(now, Math.nextUp(backend.lastAdmission));
        InFlightJob job = new InFlightJob(arrived, backend, terms, ++admissions, admitted);
        job.unsureStart = age > 0;
        jobs.put(arrived.id(), job);
        lastChosen = backend;
        backend.inFlight++;
        backend.lastTaken = job.number;
        backend.lastAdmission = job.admitted;
        if (arrived.size().idle()) {
            job.start(backend.queue().clock);
            backend.uncounted.add(job);
        } else {
            backend.queue().add(job);
            backend.sinceReport++;
        }
        return job;
    }

    public void lease(InFlightJob job, double seconds) {
        leases.remove(job);
        job.expires = now + seconds;
        leases.add(job);
    }

    /** Stops counting a job in service, which is taken to have left its worker this many seconds ago. */
    public void setAside(InFlightJob job, double ago) {
        stopCounting(job, ago);
        job.backend.unconfirmed++;
    }

    private static void stopCounting(InFlightJob job, double ago) {
        job.backend.queue().remove(job, ago, false);
        job.setAside = true;
        job.backend.uncounted.add(job);
    }

    /** Stops counting the job with this id, which is known to keep no worker. Returns it, unless it did not count. */
    @CanIgnoreReturnValue
    public @Nullable InFlightJob setAside(String id) {
        InFlightJob job = find(id);
        if (job != null && !job.setAside && !job.arrived.size().idle()) {
            stopCounting(job, 0);
            return job;
        }
        return null;
    }

    /**
     * Takes out a job that is in flight.
     *
     * @param ago the seconds since it left its worker
     * @param sure whether that moment is known
     */
    public void remove(InFlightJob job, double ago, boolean sure) {
        jobs.remove(job.arrived.id());
        leases.remove(job);
        recentIds.ended(job.arrived.id());
        job.backend.inFlight--;
        job.backend.uncounted.remove(job);
        if (!job.setAside && !job.arrived.size().idle()) {
            job.backend.queue().remove(job, ago, sure);
        }
    }

    public boolean anyLeaseOver() {
        return !leases.isEmpty() && leases.first().expires <= now;
    }

    /** Expires up to this many of the jobs whose lease has run out. */
    public void expire(int most) {
        for (int i = 0; i < most && anyLeaseOver(); i++) {
            expire(leases.first());
        }
    }

    private void expire(InFlightJob job) {
        remove(job, 0, false);
        job.setAside = true;
        if (job.backend.index >= 0) {
            expired++;
            takeExpired(job.arrived.id());
            expiredJobs.put(job.arrived.id(), job);
            job.backend.uncounted.add(job);
        }
    }

    /** Returns the job with this id if its lease has lately run out, and forgets it. */
    public @Nullable InFlightJob takeExpired(String id) {
        InFlightJob job = expiredJobs.remove(id);
        if (job != null) {
            job.backend.uncounted.remove(job);
        }
        return job == null || job.backend.index < 0 ? null : job;
    }
}
