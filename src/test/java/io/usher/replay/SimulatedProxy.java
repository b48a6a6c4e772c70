package io.usher.replay;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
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
    public FaultyBackend addBackend(String id, BackendShape shape) {
        FaultyBackend backend = new FaultyBackend(shape, loop);
        backends.put(id, backend);
        return backend;
    }

    public FaultyBackend backend(String id) {
        return requireNonNull(backends.get(id));
    }

    /** Takes a request that arrives now. */
    public void send(ProxyRequest request, Consumer<Reply> client) {
        double arrived = loop.now();
        balancer.route(request.job(), (server, onReply) -> {
            AtomicBoolean answered = new AtomicBoolean();
            int found = backend(server).count();
            IntConsumer once = status -> {
                if (!answered.getAndSet(true)) {
                    onReply.accept(status);
                    client.accept(new Reply(server, status, loop.now() - arrived, found));
                }
            };
            backend(server).send(request, once);
            if (Double.isFinite(timeout)) {
                loop.after(timeout, () -> once.accept(GATEWAY_TIMEOUT));
            }
        });
    }
}
