package io.usher.live;

import static java.util.Objects.requireNonNull;

import io.usher.live.estimate.ServerEstimate;
import io.usher.live.job.FleetEvent;
import io.usher.live.job.FleetLink;
import io.usher.live.job.Placement;
import io.usher.live.ledger.ArrivedJob;
import io.usher.live.ledger.HeldJob;
import io.usher.live.ledger.InFlightJob;
import io.usher.live.ledger.Ledger;
import io.usher.policy.Decision;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Enters other instances' jobs in the ledger, beside this one's own. It runs under the lock. */
record RemoteJobs(Ledger ledger, JobAdmitter admitter, JobHolder holder, FleetLink fleet) {
    /** Once its instance is out of reach, a job is kept for this many times its expected stay. */
    private static final double ORPHAN_STAYS = 2;

    void held(String instance, FleetEvent.Held event) {
        String id = requireNonNull(event.job().id());
        if (ledger.find(id) == null && ledger.held.find(id) == null) {
            ledger.held.add(new HeldJob(
                    admitter.readRemote(event.job(), event.caller(), instance, event.waited()), event.size()));
        }
    }

    void admitted(String instance, FleetEvent.Admitted event) {
        String id = requireNonNull(event.job().id());
        InFlightJob known = ledger.find(id);
        HeldJob held = ledger.held.find(id);
        // A server that only the other instance has discovered yet gets its jobs with the next snapshot.
        ServerEstimate server = admitter.snapshot.find(event.server());
        if (known != null) {
            ledger.lease(known, event.lease());
        } else if (held == null || held.arrived.remote()) {
            ledger.held.removeRemote(id);
            if (server != null) {
                enter(
                        held != null
                                ? held.arrived
                                : admitter.readRemote(event.job(), event.caller(), instance, event.age()),
                        server,
                        event);
            }
        } else if (server != null) {
            // The caller has asked both instances, and gets the same server from each.
            holder.answer(held, () -> {
                enter(held.arrived, server, event);
                Placement same = admitter.renew(held.arrived.request());
                return same != null ? same : admitter.placeAtOnce(held.arrived);
            });
        }
        if (event.setAside()) {
            ledger.setAside(id);
        }
    }

    private void enter(ArrivedJob arrived, ServerEstimate server, FleetEvent.Admitted event) {
        Decision.Action choice = new Decision.Action(server.index(), 0, null);
        InFlightJob job = admitter.enter(arrived, admitter.snapshot.revision().job(arrived), choice, event.age());
        if (job != null) {
            ledger.lease(job, event.lease());
        }
    }

    /** Takes a job from another instance's snapshot, or tells that instance that the job is known to have ended. */
    void listed(String instance, FleetEvent.Admitted event) {
        String id = requireNonNull(event.job().id());
        if (ledger.find(id) == null && ledger.recentIds.reportedSince(id, ledger.now() - event.age())) {
            fleet.publish(() -> new FleetEvent.Gone(id));
        } else {
            admitted(instance, event);
        }
    }

    void gone(String id) {
        HeldJob held = ledger.held.find(id);
        if (held != null && ledger.held.removeRemote(id)) {
            admitter.givenUp(held.arrived);
            ledger.recentIds.ended(id);
        }
        InFlightJob job = ledger.find(id);
        if (job != null) {
            ledger.remove(job, 0, false);
        }
    }

    /** Every job, held or in flight, whichever instance it belongs to. */
    List<ArrivedJob> all() {
        List<ArrivedJob> jobs = new ArrayList<>();
        ledger.held.all().forEach(job -> jobs.add(job.arrived));
        ledger.inFlight().forEach(job -> jobs.add(job.arrived));
        return jobs;
    }

    /**
     * Deals with a job whose instance is out of reach. If it is held, it goes at once. If it is in flight, it expires
     * soon, since its completion may never come, unless its caller set its lease.
     */
    void orphaned(String id) {
        InFlightJob job = ledger.find(id);
        if (job == null) {
            if (ledger.held.removeRemote(id)) {
                ledger.recentIds.ended(id);
            }
        } else if (job.arrived.request().lease() == null) {
            double left = job.terms.estimate() == 0
                    ? job.terms.overdueAfter()
                    : ORPHAN_STAYS * (job.terms.estimate() + job.backend.queue().backlog());
            ledger.lease(job, Math.min(job.expires() - ledger.now(), left));
        }
    }

    /**
     * Tells the other instances of this one's own jobs. Only the lists are copied under the lock. A job whose server
     * has left may be among them, and counts wherever that server is still listed.
     */
    void publishSnapshot() {
        InFlightJob[] inFlight = ledger.inFlight().toArray(InFlightJob[]::new);
        HeldJob[] held = ledger.held.all().toArray(HeldJob[]::new);
        List<FleetEvent.Drain> drains = ledger.drains.all();
        double now = ledger.now();
        fleet.publish(() -> new FleetEvent.Snapshot(
                Stream.of(inFlight)
                        .filter(job -> !job.arrived.remote())
                        .map(job -> job.event(now))
                        .toList(),
                Stream.of(held)
                        .filter(job -> !job.arrived.remote())
                        .map(job -> job.event(now))
                        .toList(),
                drains));
    }
}
