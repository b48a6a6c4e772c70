package io.usher.trace;

import org.jspecify.annotations.Nullable;

/**
 * What a log tells of a job beside its time and its size.
 *
 * @param requestSize NaN if it is not logged
 * @param queued the seconds that it spent at the balancer
 */
public record JobDetail(
        @Nullable String route,
        double requestSize,
        @Nullable String server,
        double queued) {
    public static final JobDetail NONE = new JobDetail(null, Double.NaN, null, 0);
}
