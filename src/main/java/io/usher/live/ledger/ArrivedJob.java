package io.usher.live.ledger;

import io.usher.live.job.Caller;
import io.usher.live.job.ReceivedJob;
import io.usher.live.job.TrackedJob;
import io.usher.model.validation.Limits;
import org.jspecify.annotations.Nullable;

/**
 * A job as it arrived. It refers to no revision of its system, and holds nothing by server.
 *
 * @param instance the other instance that was asked, or null for this one
 * @param number its place in the order of arrival, or -1 if it was heard of too late to count among the arrivals
 * @param patience the seconds for which its client waits; the largest number or more if it is never refused
 */
public record ArrivedJob(
        ReceivedJob received,
        @Nullable String instance,
        long number,
        double time,
        SizeEstimate size,
        double holdingCost,
        double priority,
        double patience) {
    /** A job that need not wait is placed within this many seconds, even if it passes through the queue. */
    public static final double DECIDING = 0.002;

    public TrackedJob request() {
        return received.request();
    }

    public Caller caller() {
        return received.caller();
    }

    public String id() {
        return received.id();
    }

    public boolean refusable() {
        return patience < Limits.LARGEST;
    }

    /** Whether its completion may never come. */
    public boolean mayBeLost() {
        return caller() != Caller.RELAY;
    }

    public boolean remote() {
        return instance != null;
    }

    /** Without what it said of the servers that did not get it. */
    ArrivedJob on(String server) {
        return new ArrivedJob(received.on(server), instance, number, time, size, holdingCost, priority, patience);
    }
}
