package io.usher.trace;

import org.jspecify.annotations.Nullable;

/**
 * What a log tells of a job beside its time and its size.
 *
 * @param requestSize NaN if it is not logged
 * @param queued the seconds that it spent at the balancer
 * @param statusClass the first digit of its HTTP status; 0 if it has none
 */
public record JobDetail(
        @Nullable String route,
        double requestSize,
        @Nullable String server,
        double queued,
        int statusClass) {
    public static final JobDetail NONE = new JobDetail(null, Double.NaN, null, 0, 0);
}
