package io.usher.replay;

import io.usher.live.job.TrackedJob;

/** The part of a simulated proxy that chooses servers, now or later, and forwards each request once. */
interface Balancer {
    /** Returns what to run if the client leaves before the request is forwarded. */
    Runnable route(TrackedJob job, SidecarBalancer.Forwarder forwarder);
}
