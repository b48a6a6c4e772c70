package io.usher.replay;

import java.util.List;
import java.util.function.IntConsumer;

/** The part of a simulated proxy that chooses servers. */
public interface Balancer {
    /** Sends a request to the server that was chosen, and passes on the status of the reply when it comes. */
    interface Forwarder {
        void forward(String server, IntConsumer onReply);
    }

    /** Sets the servers, by id. Those that are no longer listed finish their requests. */
    void setServers(List<String> ids);

    /** Chooses a server, now or later, and forwards the request once. */
    void route(ProxyRequest request, Forwarder forwarder);
}
