package io.usher.relay;

import io.usher.model.server.Address;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.internal.ContextInternal;
import io.vertx.core.internal.net.NetClientInternal;
import io.vertx.core.net.ConnectOptions;
import io.vertx.core.net.NetClientOptions;
import io.vertx.core.net.NetSocket;
import io.vertx.core.net.SocketAddress;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Opens connections to servers for one event loop, and keeps those that can be used again. */
final class ServerConnections {
    /** This lets a lost first packet be sent twice more. */
    private static final int CONNECT_MILLIS = 5000;

    /**
     * A request that is sent just as its server closes an idle connection may have been seen, so it would fail. Of the
     * common servers Gunicorn closes soonest, after 2 s.
     */
    private static final long LONGEST_IDLE = TimeUnit.SECONDS.toNanos(1);

    private final ContextInternal loop;
    private final NetClientInternal client;
    private final LongSupplier clock;
    private final Map<String, Pool> pools = new HashMap<>();

    private record Idle(Connection connection, long since) {}

    /** @param idle the latest first */
    private record Pool(ConnectOptions address, Deque<Idle> idle) {}

    ServerConnections(Context loop, LongSupplier clock) {
        this.loop = (ContextInternal) loop;
        this.clock = clock;
        client = (NetClientInternal)
                loop.owner().createNetClient(new NetClientOptions().setConnectTimeout(CONNECT_MILLIS));
    }

    static SocketAddress socketAddress(Address address) {
        return address instanceof Address.Tcp tcp
                ? SocketAddress.inetSocketAddress(tcp.port(), tcp.host())
                : SocketAddress.domainSocketAddress(((Address.Unix) address).path());
    }

    Future<Connection> connect(@Nullable String address) {
        Pool pool;
        try {
            pool = pool(address);
        } catch (InvalidInputException unusable) {
            return Future.failedFuture(unusable);
        }
        for (Idle kept = pool.idle.poll(); kept != null; kept = pool.idle.poll()) {
            if (usable(kept)) {
                return Future.succeededFuture(kept.connection);
            }
            kept.connection.close();
        }
        Promise<NetSocket> opened = loop.promise();
        client.connectInternal(pool.address, opened, loop);
        return opened.future().map(socket -> new Connection(socket).readingAfterFailedWrites());
    }

    private Pool pool(@Nullable String address) {
        return pools.computeIfAbsent(
                address,
                text -> new Pool(
                        new ConnectOptions().setRemoteAddress(socketAddress(Address.of("address", text))),
                        new ArrayDeque<>()));
    }

    private boolean usable(Idle kept) {
        return kept.connection.open() && clock.getAsLong() - kept.since < LONGEST_IDLE;
    }

    void keep(@Nullable String address, Connection connection) {
        pool(address).idle.push(new Idle(connection, clock.getAsLong()));
    }

    /** Closes what has been idle for too long. Servers come and go, so unused pools go once there are too many. */
    void closeIdle() {
        for (Pool pool : pools.values()) {
            while (!pool.idle.isEmpty() && !usable(pool.idle.getLast())) {
                pool.idle.removeLast().connection.close();
            }
        }
        if (pools.size() > Limits.SERVERS) {
            pools.values().removeIf(pool -> pool.idle.isEmpty());
        }
    }
}
