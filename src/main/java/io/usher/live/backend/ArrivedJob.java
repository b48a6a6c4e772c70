package io.usher.live.backend;

import io.usher.live.estimate.SizeEstimate;
import io.usher.model.state.Job;
import org.jspecify.annotations.Nullable;

/**
 * A tracked job that has been read, and has no server yet.
 * @param job as policies see it, with service times at the declared speeds
 * @param statesTimes whether the caller gave its time on each server
 * @param lease in seconds; null for the default
 * @param sample its number among the jobs that are kept for a replay, or -1
 */
public record ArrivedJob(
        String id,
        double time,
        Job job,
        SizeEstimate size,
        boolean statesTimes,
        @Nullable Double lease,
        long sample) {
    public ArrivedJob withSample(long number) {
        return new ArrivedJob(id, time, job, size, statesTimes, lease, number);
    }
}
