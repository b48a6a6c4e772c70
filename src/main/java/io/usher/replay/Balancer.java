package io.usher.replay;

import io.usher.live.job.TrackedJob;
import java.util.function.IntConsumer;

/** The part of a simulated proxy that chooses servers, now or later, and forwards or refuses each request once. */
interface Balancer {
    /** Sends a request to the server that was chosen, and passes on the status of the reply when it comes. */
    interface Forwarder {
        void forward(String server, IntConsumer onReply);
    }

    /** Returns what to run if the client leaves before the request is forwarded. */
    Runnable route(TrackedJob job, Forwarder forwarder, Runnable onRefusal);
}
