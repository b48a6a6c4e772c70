package io.usher.relay;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.usher.catalog.Catalog;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.net.NetServer;
import io.vertx.core.net.NetSocket;
import io.vertx.core.net.SocketAddress;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/** One system's relay: its settings and its limits. It takes connections on one or more event loops. */
final class Relay {
    /** A connection and its request keep about 6 KiB of heap, which leaves room for everything else. */
    private static final long MOST_CONNECTIONS = Runtime.getRuntime().maxMemory() / (16 << 10);

    /** Requests that wait are read ahead into buffers outside the heap, of which Java allows as much as the heap. */
    private static final long MOST_UNSENT = Runtime.getRuntime().maxMemory() / 8;

    /** Timeouts are this exact, in milliseconds. One timer for all spares each request its own. */
    private static final long SWEEP_MILLIS = 250;

    final String system;
    final RelaySettings settings;
    final Catalog catalog;
    final LongSupplier clock;
    final RelayProblems problems;

    /** The bytes that have been read from all clients, and not yet sent to a server. */
    final AtomicLong unsent = new AtomicLong();

    private final AtomicInteger connections = new AtomicInteger();

    /** The part of a relay that is on one event loop, and so needs no lock. */
    final class Loop {
        final Context context;
        final ServerConnections servers;
        private final Set<ClientConnection> clients = new HashSet<>();

        private Loop(Context context) {
            this.context = context;
            servers = new ServerConnections(context, clock);
            context.owner().setPeriodic(SWEEP_MILLIS, timer -> {
                long now = clock.getAsLong();
                List.copyOf(clients).forEach(client -> client.checkDeadline(now));
                servers.closeIdle();
            });
        }

        private void accept(NetSocket socket) {
            if (connections.get() >= MOST_CONNECTIONS) {
                problems.note(
                        RelayProblems.Cause.TOO_MANY_CONNECTIONS,
                        "A connection is refused, since " + MOST_CONNECTIONS + " are open. A larger heap allows more.");
                new Connection(socket).close();
                return;
            }
            connections.incrementAndGet();
            ClientConnection client = new ClientConnection(Relay.this, this, new Connection(socket));
            clients.add(client);
            socket.shutdownHandler(grace -> client.stop());
        }

        void forget(ClientConnection client) {
            if (clients.remove(client)) {
                connections.decrementAndGet();
            }
        }
    }

    /** @param clock in nanoseconds */
    Relay(String system, RelaySettings settings, Catalog catalog, MeterRegistry meters, LongSupplier clock) {
        this.system = system;
        this.settings = settings;
        this.catalog = catalog;
        this.clock = clock;
        problems = new RelayProblems(system, meters, clock);
        Gauge.builder("usher.relay.connections", connections, AtomicInteger::get)
                .description("Connections that clients have open to a relay")
                .tag("system", system)
                .register(meters);
    }

    /** It must be called on that event loop. */
    Future<NetServer> listen(Context context, SocketAddress address) {
        return context.owner()
                .createNetServer()
                .connectHandler(new Loop(context)::accept)
                .listen(address);
    }

    boolean shortOfMemory() {
        return unsent.get() > MOST_UNSENT;
    }
}
