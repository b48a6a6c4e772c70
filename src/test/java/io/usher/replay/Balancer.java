package io.usher.replay;

import io.usher.live.job.TrackedJob;

/** The part of a simulated proxy that chooses servers, now or later, and forwards each request once. */
interface Balancer {
    void route(TrackedJob job, SidecarBalancer.Forwarder forwarder);
}
