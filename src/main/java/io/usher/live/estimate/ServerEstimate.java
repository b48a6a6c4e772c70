package io.usher.live.estimate;

import io.usher.live.health.BackendStatus;
import io.usher.live.health.Health;
import io.usher.live.ledger.Backend;
import io.usher.model.server.Server;
import io.usher.model.state.Job;
import io.usher.model.text.SignificantDigits;

/**
 * What is believed of one server at one moment. Without learn, that is what its definition says.
 *
 * @param index its position in the system
 * @param backend its facts, which only the holder of the tracker's lock may read
 * @param limit the most jobs in flight while jobs are held, or {@link #NO_LIMIT}
 * @param fullAt the jobs with which it turns another away, or {@link #NO_LIMIT}
 * @param growing whether there are recent signs that capacity grows with its queue, so that it has no learned limit
 */
public record ServerEstimate(
        int index,
        Server server,
        Backend backend,
        double speed,
        Workers workers,
        int limit,
        int fullAt,
        QueueGain gain,
        boolean growing,
        Health health) {
    public static final int NO_LIMIT = Integer.MAX_VALUE;

    public BackendStatus status() {
        return health.status();
    }

    public boolean limited() {
        return limit != NO_LIMIT;
    }

    /** The jobs that it works on at once while it is kept to its limit. */
    public int places() {
        return server.limit() != null ? limit : workers.count();
    }

    /** Whether what it gets through seems to depend on its queue. */
    public boolean elastic() {
        return growing || gain.clear();
    }

    /** Whether there are signs that neither its workers nor its speed tell its capacity. */
    public boolean inDoubt() {
        return workers.inDoubt() || elastic();
    }

    /** Whether it is shown to be the plain queue that a replay takes it for. */
    public boolean replayable() {
        return workers.clear() && !elastic();
    }

    public double capacity() {
        return speed * workers.count();
    }

    /** The job's time here, at the measured speed. */
    public double serviceTime(Job job) {
        return job.serviceTime(index) * (server.speed() / speed);
    }

    /** The server with its speed and its workers as they are measured. */
    public Server measured() {
        return server.withCapacity(SignificantDigits.round(speed), workers.count());
    }
}
