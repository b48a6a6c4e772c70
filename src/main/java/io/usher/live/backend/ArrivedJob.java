package io.usher.live.backend;

import io.usher.live.estimate.SizeEstimate;
import io.usher.live.job.JobOrigin;
import io.usher.model.state.Job;
import org.jspecify.annotations.Nullable;

/**
 * A tracked job that has been read, and has no server yet.
 * @param job as policies see it, with service times at the declared speeds
 *
 * @param sample its number among the jobs that are kept for a replay, or -1
 */
public record ArrivedJob(String id, double time, Job job, SizeEstimate size, JobOrigin origin, long sample) {
    public ArrivedJob withSample(long number) {
        return new ArrivedJob(id, time, job, size, origin, number);
    }

    /** Whether the caller gave its time on each server. */
    boolean statesTimes() {
        return origin.request().serviceTimes() != null;
    }

    /** In seconds; null for the default. */
    public @Nullable Double lease() {
        return origin.request().lease();
    }
}
