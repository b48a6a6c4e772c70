package io.usher.evaluation;

import io.usher.replay.ImpatientClients.Outcome;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a trace fares with clients that leave, as its traffic grows.
 *
 * @param jobs those that were replayed, which are the busiest stretch of a long trace
 * @param loads by rising load. One of them is the trace's own.
 */
public record PatienceReport(double seconds, int jobs, List<Point> loads, Limit fallsOverAt, String verdict) {
    /** @param multiple of the trace's traffic */
    public record Point(double multiple, double load, Outcome leastConnections, Outcome usher) {}

    /** The least multiples at which too few requests are answered. Each is null if no load that was tried does that. */
    public record Limit(
            @Nullable Double leastConnections, @Nullable Double usher) {}
}
