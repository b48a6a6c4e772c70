package io.usher.live;

import static java.util.Objects.requireNonNull;

import io.usher.live.backend.ArrivedJob;
import io.usher.live.backend.BackendPool;
import io.usher.live.backend.BackendState;
import io.usher.live.backend.InFlightJob;
import io.usher.live.backend.LeaseTable;
import io.usher.live.job.FleetEvent;
import io.usher.live.job.FleetLink;
import io.usher.live.job.JobOrigin;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Applies other instances' events to the jobs of one revision of a system. */
record RemoteJobs(
        JobAdmitter admitter,
        JobHolder holder,
        BackendPool pool,
        LeaseTable leases,
        WaitingCallers callers,
        FleetLink fleet) {
    /** Once its instance is out of reach, a job is kept for this many times its expected stay, or for this many seconds if that is not known. */
    private static final double ORPHAN_STAYS = 2;

    private static final double ORPHAN_SECONDS = 10;

    /** @param fresh whether the job has just come, and so counts among the arrivals */
    void held(String instance, FleetEvent.Held event, boolean fresh, double now) {
        String id = requireNonNull(event.job().id());
        if (leases.find(id) == null && holder.find(id) == null) {
            holder.addRemote(read(
                    new JobOrigin(event.job(), event.caller(), instance, event.size()),
                    now - event.waited(),
                    fresh && event.waited() == 0));
        }
    }

    void admitted(String instance, FleetEvent.Admitted event, double now) {
        String id = requireNonNull(event.job().id());
        InFlightJob known = leases.find(id);
        BackendState backend = pool.find(event.server());
        ArrivedJob held = holder.find(id);
        if (known != null) {
            leases.renew(known, now + event.lease());
        } else if (held == null || held.origin().remote()) {
            holder.remove(id);
            // A server that only the other instance has discovered yet gets its jobs with the next snapshot.
            if (backend != null) {
                admitter.admitRemote(
                        held != null
                                ? held
                                : read(
                                        new JobOrigin(event.job(), event.caller(), instance, 0),
                                        now - event.age(),
                                        event.age() == 0),
                        backend,
                        event.age(),
                        event.lease(),
                        now);
            }
        } else if (backend != null) {
            // The caller has asked both instances, and gets the same server from each.
            holder.remove(id);
            admitter.admitRemote(held, backend, event.age(), event.lease(), now);
            Placement same = admitter.renew(id, held.lease(), now);
            callers.answer(same != null ? same : admitter.placeAtOnce(held, now), now - held.time());
        }
    }

    private ArrivedJob read(JobOrigin origin, double arrival, boolean fresh) {
        ArrivedJob job = admitter.reader.read(requireNonNull(origin.request().id()), origin, arrival);
        return fresh ? admitter.reader.note(job) : job;
    }

    void gone(String id) {
        ArrivedJob held = holder.find(id);
        InFlightJob job = leases.find(id);
        if (held != null && held.origin().remote()) {
            holder.remove(id);
        }
        if (job != null) {
            leases.release(job);
            job.backend.drop(job, false);
        }
    }

    /** Makes the jobs of this instance those of its snapshot. It is told of any that are known here to have ended. */
    void reconcile(String instance, FleetEvent.Snapshot snapshot, double now) {
        snapshot.drains().forEach(pool::drain);
        holder.follow(snapshot.order());
        Set<@Nullable String> listed = new HashSet<>();
        snapshot.inFlight().forEach(event -> listed.add(event.job().id()));
        snapshot.held().forEach(event -> listed.add(event.job().id()));
        Stream.concat(leases.of(instance).stream().map(job -> job.arrived), holder.of(instance).stream())
                .map(ArrivedJob::id)
                .filter(id -> !listed.contains(id))
                .forEach(this::gone);
        for (FleetEvent.Admitted event : snapshot.inFlight()) {
            String id = requireNonNull(event.job().id());
            if (leases.find(id) == null && leases.reportedSince(id, now - event.age())) {
                fleet.publish(() -> new FleetEvent.Gone(id));
            } else {
                admitted(instance, event, now);
            }
        }
        snapshot.held().forEach(event -> held(instance, event, false, now));
    }

    /** The instance's held jobs go at once. Those in flight expire soon, since their completions may never come, unless their callers set their leases. */
    void outOfReach(String instance, double now) {
        holder.of(instance).forEach(job -> holder.remove(job.id()));
        for (InFlightJob job : leases.of(instance)) {
            if (job.arrived.lease() == null) {
                double left = job.estimate == 0
                        ? ORPHAN_SECONDS
                        : ORPHAN_STAYS * (job.estimate + job.backend.queue().backlog());
                leases.renew(job, Math.min(job.expires(), now + left));
            }
        }
    }

    FleetEvent.Snapshot snapshot(double now) {
        return new FleetEvent.Snapshot(
                leases.of(null).stream().map(job -> JobAdmitter.event(job, now)).toList(),
                holder.of(null).stream().map(job -> holder.event(job, now)).toList(),
                pool.drains().all(),
                holder.order());
    }
}
