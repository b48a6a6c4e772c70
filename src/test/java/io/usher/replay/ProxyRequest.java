package io.usher.replay;

import io.usher.live.job.TrackedJob;
import org.jspecify.annotations.Nullable;

/**
 * A request as it reaches the proxy, and what it will be at a server.
 * @param job what the proxy tells the sidecar of it
 * @param work its seconds on a worker of speed 1 or, if it takes no worker, its seconds in all
 * @param status that of its reply from a sound server
 * @param takesWorker false for a reply that skips the queue, or a socket that lies idle
 */
public record ProxyRequest(double time, TrackedJob job, double work, int status, boolean takesWorker) {
    /** The status that a proxy logs for a request that its client ends. */
    public static final int CLIENT_CLOSED = 499;

    /** That of a request which the balancer refuses. */
    public static final int REFUSED = 503;

    /** The same request from this client. */
    public ProxyRequest from(String client) {
        return new ProxyRequest(time, job.as(job.id(), job.jobClass(), client, null), work, status, takesWorker);
    }

    /** An ordinary request. Its hint is a figure such as its length in bytes. */
    public static ProxyRequest of(double time, @Nullable String route, @Nullable Double hint, double work) {
        return new ProxyRequest(time, TrackedJob.of(null, hint, route), work, 200, true);
    }

    public static ProxyRequest withoutWorker(double time, String route, double seconds, int status) {
        return new ProxyRequest(time, TrackedJob.of(null, null, route), seconds, status, false);
    }
}
