package io.usher.live.estimate;

/**
 * What a server gains when jobs wait there, and not at the balancer.
 *
 * @param extra the jobs that it should have beyond its workers, for each worker. It is 0 unless the gain is clear.
 * @param lead the seconds before a worker is expected to be free at which its next job should be sent
 */
public record QueueGain(double extra, double lead) {
    public static final QueueGain NONE = new QueueGain(0, 0);

    public boolean clear() {
        return extra > 0;
    }
}
