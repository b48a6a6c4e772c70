package io.usher.live.ledger;

import static java.util.Objects.requireNonNull;

import io.usher.live.job.Caller;
import io.usher.live.job.TrackedJob;
import org.jspecify.annotations.Nullable;

/**
 * A job as it arrived. It refers to no revision of its system, and holds nothing by server.
 *
 * @param request as the caller sent it, with its id filled in
 * @param instance the other instance that was asked, or null for this one
 * @param number its place in the order of arrival, or -1 if it was heard of too late to count among the arrivals
 */
public record ArrivedJob(
        TrackedJob request,
        Caller caller,
        @Nullable String instance,
        long number,
        double time,
        SizeEstimate size,
        double holdingCost,
        double priority) {
    public String id() {
        return requireNonNull(request.id());
    }

    public boolean remote() {
        return instance != null;
    }

    /** Without what it said of the servers that did not get it. */
    ArrivedJob on(String server) {
        return new ArrivedJob(request.on(server), caller, instance, number, time, size, holdingCost, priority);
    }
}
