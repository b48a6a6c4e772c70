package io.usher.live.estimate;

import io.usher.live.health.BackendStatus;
import io.usher.live.health.Health;
import io.usher.live.ledger.Backend;
import io.usher.model.server.Server;
import io.usher.model.server.ServiceModel;
import io.usher.model.state.Job;
import io.usher.model.text.SignificantDigits;

/**
 * What is believed of one server at one moment. Without learn, that is what its definition says.
 *
 * @param index its position in the system
 * @param backend its facts, which only the holder of the tracker's lock may read
 * @param limit the most jobs in flight while jobs are held, or {@link #NO_LIMIT}
 * @param fullAt the jobs with which it turns another away, or {@link #NO_LIMIT}
 * @param lifted whether the farm has lately got through more with a queue, so that no learned limit is to be trusted
 */
public record ServerEstimate(
        int index,
        Server server,
        Backend backend,
        double speed,
        ModelEstimate belief,
        int limit,
        int fullAt,
        boolean lifted,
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
        return server.limit() != null ? limit : belief.places();
    }

    public ServiceModel model() {
        return belief.model();
    }

    /** Whether there are signs that neither its model nor its speed tell its capacity. */
    public boolean inDoubt() {
        return belief.suspected() || lifted;
    }

    /** Whether it is shown to be the plain queue that a replay takes it for. */
    public boolean replayable() {
        return belief.inOrder() && !lifted;
    }

    public double capacity() {
        return speed * model().throughput();
    }

    /** The job's time here, at the measured speed. */
    public double serviceTime(Job job) {
        return job.serviceTime(index) * (server.speed() / speed);
    }

    /** The server with its speed and its workers as they are measured. */
    public Server measured() {
        return server.withCapacity(SignificantDigits.round(speed), belief.places());
    }
}
