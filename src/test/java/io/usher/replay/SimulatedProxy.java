package io.usher.replay;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntConsumer;

/** A proxy, its balancer and its servers, on one simulated clock. */
public final class SimulatedProxy {
    /** The status that a proxy gives when a server takes too long. */
    private static final int GATEWAY_TIMEOUT = 504;

    private final EventLoop loop;
    private final Balancer balancer;
    private final double timeout;
    private final Map<String, FaultyBackend> backends = new HashMap<>();

    /** The seconds after which a client leaves. */
    double patience = Double.POSITIVE_INFINITY;

    /**
     * How a request ended.
     * @param response the seconds from its arrival to its reply
     * @param found the jobs that were at its server when it got there
     */
    public record Reply(String server, int status, double response, int found) {}

    /** @param timeout the seconds for which the proxy waits for a server; it may be infinite */
    public SimulatedProxy(EventLoop loop, Balancer balancer, double timeout) {
        this.loop = loop;
        this.balancer = balancer;
        this.timeout = timeout;
    }

    /** Makes a server reachable. It gets requests once the balancer lists it. */
    public FaultyBackend addBackend(String id, ServerModel model) {
        FaultyBackend backend = model.start(loop);
        backends.put(id, backend);
        return backend;
    }

    public FaultyBackend backend(String id) {
        return requireNonNull(backends.get(id));
    }

    /** Takes a request that arrives now. If its client leaves, a server that has it works on. */
    public void send(ProxyRequest request, Consumer<Reply> client) {
        Exchange exchange = new Exchange(client);
        Runnable leave = balancer.route(
                request.job(),
                (server, onReply) -> exchange.forward(request, server, onReply),
                () -> exchange.end(ProxyRequest.REFUSED));
        if (Double.isFinite(patience)) {
            loop.after(patience, () -> {
                leave.run();
                exchange.end(ProxyRequest.CLIENT_CLOSED);
            });
        }
    }

    /** One request, from its arrival to its one reply. */
    private final class Exchange {
        private final double arrived = loop.now();
        private final Consumer<Reply> client;
        private IntConsumer report = status -> {};
        private String server = "";
        private int found;
        private boolean ended;

        Exchange(Consumer<Reply> client) {
            this.client = client;
        }

        void forward(ProxyRequest request, String chosen, IntConsumer onReply) {
            if (ended) {
                onReply.accept(ProxyRequest.CLIENT_CLOSED);
                return;
            }
            server = chosen;
            report = onReply;
            found = backend(server).count();
            backend(server).send(request, this::end);
            if (Double.isFinite(timeout)) {
                loop.after(timeout, () -> end(GATEWAY_TIMEOUT));
            }
        }

        void end(int status) {
            if (!ended) {
                ended = true;
                report.accept(status);
                client.accept(new Reply(server, status, loop.now() - arrived, found));
            }
        }
    }
}
