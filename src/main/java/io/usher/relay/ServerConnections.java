package io.usher.relay;

import static java.util.Objects.requireNonNullElse;

import io.netty.channel.Channel;
import io.netty.channel.ChannelException;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.socket.nio.NioDomainSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.util.concurrent.Future;
import io.netty.util.concurrent.Promise;
import io.usher.document.FileErrors;
import io.usher.model.server.Address;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.net.UnknownHostException;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Opens connections to servers for one event loop, and keeps those that can be used again. */
@SuppressWarnings("FutureReturnValueIgnored") // Each step's failure goes to the caller's promise.
final class ServerConnections {
    /** This lets a lost first packet be sent twice more. */
    private static final int CONNECT_MILLIS = 5000;

    /** An idle connection may tie up a worker. Of the common servers Gunicorn closes one soonest, after 2 s. */
    private static final long LONGEST_IDLE = TimeUnit.SECONDS.toNanos(1);

    /** An idle connection is only a saving, so it is not kept once this share of the budget is in use. */
    private static final double KEEP_BELOW = 0.75;

    private final EventLoop executor;
    private final Budget budget;
    private final HostAddresses hosts;
    private final LongSupplier clock;
    private final long idlePrice;
    private final Map<Key, Pool> pools = new HashMap<>();

    private record Key(Relay relay, @Nullable String address) {}

    private record Idle(Connection connection, long since) {}

    private static final class Pool {
        final Address address;

        /** Null if the server goes by a name. */
        final @Nullable SocketAddress literal;

        /** The latest first. */
        final Deque<Idle> idle = new ArrayDeque<>();

        /** Of a name's addresses, the one that last took a connection is tried first. */
        @Nullable
        SocketAddress lastGood;

        Pool(Key key) {
            address = Address.of("address", key.address);
            if (address instanceof Address.Tcp tcp) {
                InetAddress ip = tcp.ip();
                literal = ip == null ? null : new InetSocketAddress(ip, tcp.port());
            } else {
                literal = UnixDomainSocketAddress.of(((Address.Unix) address).path());
            }
        }
    }

    ServerConnections(EventLoop executor, Budget budget, HostAddresses hosts, LongSupplier clock) {
        this.executor = executor;
        this.budget = budget;
        this.hosts = hosts;
        this.clock = clock;
        idlePrice = Math.max(Connection.BYTES, budget.descriptorPrice);
    }

    /**
     * Cancelling the result gives the attempt up. It fails with a {@link ChannelException} if this process can open no
     * socket, which is no fault of the server's.
     *
     * @param reuse whether a connection that has been kept will do. Its server may be closing it at this moment.
     */
    Future<Connection> connect(Relay relay, @Nullable String address, boolean reuse) {
        Promise<Connection> opened = executor.newPromise();
        Pool pool;
        try {
            pool = pools.computeIfAbsent(new Key(relay, address), Pool::new);
        } catch (InvalidInputException unusable) {
            return opened.setFailure(unusable);
        }
        while (!pool.idle.isEmpty()) {
            Idle kept = taken(reuse ? pool.idle.removeFirst() : pool.idle.removeLast());
            if (reuse && usable(kept)) {
                return opened.setSuccess(kept.connection);
            }
            // The new connection takes its place, and so any worker that it had.
            kept.connection.close();
            if (!reuse) {
                break;
            }
        }
        if (pool.literal != null) {
            tryEach(relay, pool, List.of(pool.literal), opened);
        } else {
            lookUp(relay, pool, (Address.Tcp) pool.address, opened);
        }
        return opened;
    }

    private void lookUp(Relay relay, Pool pool, Address.Tcp name, Promise<Connection> opened) {
        hosts.of(name.host())
                .whenCompleteAsync(
                        (found, failure) -> {
                            if (failure != null || found.isEmpty()) {
                                opened.tryFailure(new UnknownHostException(name.host() + " has no address"));
                            } else if (!opened.isDone()) {
                                List<SocketAddress> addresses = found.stream()
                                        .<SocketAddress>map(ip -> new InetSocketAddress(ip, name.port()))
                                        .sorted(Comparator.comparing(each -> !each.equals(pool.lastGood)))
                                        .limit(Limits.TRIES)
                                        .toList();
                                tryEach(relay, pool, addresses, opened);
                            }
                        },
                        executor);
    }

    private void tryEach(Relay relay, Pool pool, List<SocketAddress> addresses, Promise<Connection> opened) {
        SocketAddress address = addresses.get(0);
        Channel channel;
        try {
            relay.socket.requireNoWiderThan(address);
            channel = address instanceof InetSocketAddress ? new NioSocketChannel() : new NioDomainSocketChannel();
        } catch (IOException failure) {
            opened.tryFailure(new IOException(FileErrors.reason(failure) + ": " + pool.address, failure));
            return;
        } catch (InvalidInputException | ChannelException failure) {
            opened.tryFailure(failure);
            return;
        }
        // A server may answer and close without reading all that it is sent. A failed write must not lose that answer.
        channel.config().setConnectTimeoutMillis(CONNECT_MILLIS).setAutoClose(false);
        channel.config().setOption(ChannelOption.SO_RCVBUF, Connection.KERNEL_BUFFER);
        Connection connection = new Connection(channel);
        executor.register(channel);
        channel.connect(address).addListener(attempt -> {
            if (attempt.isSuccess()) {
                pool.lastGood = address;
                opened.trySuccess(connection);
                return;
            }
            channel.close();
            if (addresses.size() > 1 && !opened.isDone()) {
                tryEach(relay, pool, addresses.subList(1, addresses.size()), opened);
            } else {
                opened.tryFailure(attempt.cause());
            }
        });
        opened.addListener(result -> {
            if (result.isCancelled()) {
                channel.close();
            }
        });
    }

    static String reason(Throwable failure) {
        return requireNonNullElse(failure.getMessage(), failure.toString());
    }

    private boolean usable(Idle kept) {
        return kept.connection.open() && clock.getAsLong() - kept.since < LONGEST_IDLE;
    }

    /** Keeps a connection for the next request, if there is room to spare. */
    void keep(Relay relay, @Nullable String address, Connection connection) {
        if (budget.share() < KEEP_BELOW) {
            budget.charge(idlePrice);
            pools.computeIfAbsent(new Key(relay, address), Pool::new)
                    .idle
                    .push(new Idle(connection, clock.getAsLong()));
        } else {
            connection.close();
        }
    }

    private Idle taken(Idle kept) {
        budget.charge(-idlePrice);
        return kept;
    }

    /** Closes what has been idle for too long. Servers come and go, so unused pools go once there are too many. */
    void closeIdle() {
        for (Pool pool : pools.values()) {
            while (!pool.idle.isEmpty() && !usable(pool.idle.getLast())) {
                taken(pool.idle.removeLast()).connection.close();
            }
        }
        if (pools.size() > Limits.SERVERS) {
            pools.values().removeIf(pool -> pool.idle.isEmpty());
        }
    }
}
