package io.usher.live.ledger;

/** The facts of one server. It stays the same object for as long as the system's revisions list its id. */
public final class Backend {
    public final String id;
    private final BackendQueue queue = new BackendQueue();

    /** Its position in the system, or -1 while it is not listed. */
    int index = -1;

    boolean drained;
    int inFlight;
    int setAside;
    long takenSinceTrial;
    long served;
    long lastTaken;
    double lastAdmission = Double.NEGATIVE_INFINITY;
    double lastServed = Double.NEGATIVE_INFINITY;
    double lastOutOfTurn = Double.NEGATIVE_INFINITY;
    int unconfirmed;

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

    /** The jobs in flight that have been set aside. Any of them may yet turn out to keep a worker. */
    public int setAside() {
        return setAside;
    }

    /** The jobs that count: those in flight that are neither idle nor set aside. */
    public BackendQueue queue() {
        return queue;
    }

    /** The jobs that it has been given since its limit was last tried. */
    public long takenSinceTrial() {
        return takenSinceTrial;
    }

    public void beginTrial() {
        takenSinceTrial = 0;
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

    /** Notes that it has done a job's work. */
    public void served(InFlightJob job, double now) {
        lastOutOfTurn = job.running() ? lastOutOfTurn : now;
        served++;
        lastServed = now;
        unconfirmed = job.isSetAside() ? Math.max(0, unconfirmed - 1) : 0;
    }
}
