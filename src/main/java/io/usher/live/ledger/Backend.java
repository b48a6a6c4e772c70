package io.usher.live.ledger;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The facts of one server. It stays the same object for as long as the system's revisions list its id. */
public final class Backend {
    public final String id;
    private final BackendQueue queue = new BackendQueue();

    /** Its jobs that are idle or set aside, and those that have lately expired. */
    final Set<InFlightJob> uncounted = new LinkedHashSet<>();

    /** Its position in the system, or -1 while it is not listed. */
    int index = -1;

    boolean drained;
    int inFlight;
    long served;
    long lastTaken;
    double lastAdmission = Double.NEGATIVE_INFINITY;
    double lastServed = Double.NEGATIVE_INFINITY;
    double lastOutOfTurn = Double.NEGATIVE_INFINITY;
    int unconfirmed;
    int sinceReport;

    public Backend(String id) {
        this.id = id;
    }

    public int index() {
        return index;
    }

    public boolean drained() {
        return drained;
    }

    /** Every job that has not ended or expired. */
    public int inFlight() {
        return inFlight;
    }

    /** The jobs that count: those in flight that are neither idle nor set aside. */
    public BackendQueue queue() {
        return queue;
    }

    /** Up to this many each of its jobs that count and of those that do not, the oldest first. */
    public List<InFlightJob> unreported(int most) {
        return Stream.concat(queue.inOrder().limit(most), uncounted.stream().limit(most))
                .toList();
    }

    /** The number of the last job that it was given. */
    public long lastTaken() {
        return lastTaken;
    }

    public double lastAdmission() {
        return lastAdmission;
    }

    public double lastServed() {
        return lastServed;
    }

    /** The jobs that have been set aside since it last served one that counted, less those served since. */
    public int unconfirmed() {
        return unconfirmed;
    }

    /** The jobs that count, and half of each unconfirmed one, which is about as likely to be running as lost. */
    public double likelyJobs() {
        return queue.count() + unconfirmed / 2.0;
    }

    /** The jobs that it has been given since one was last reported to have ended, in whatever way. */
    public int sinceReport() {
        return sinceReport;
    }

    public void reported() {
        sinceReport = 0;
    }

    /** Notes that it has done a job's work. */
    public void served(InFlightJob job, double now) {
        lastOutOfTurn = job.running() ? lastOutOfTurn : now;
        served++;
        lastServed = now;
        unconfirmed = job.isSetAside() ? Math.max(0, unconfirmed - 1) : 0;
    }
}
