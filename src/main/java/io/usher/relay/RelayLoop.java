package io.usher.relay;

import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.socket.nio.NioDomainSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.usher.model.server.Address;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.SocketChannel;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/** One event loop, with the connections of all relays that are on it. They need no lock. */
@SuppressWarnings("FutureReturnValueIgnored") // A socket that fails is closed, and its listener hears of that.
final class RelayLoop {
    /** Timeouts are this exact. One timer for all spares each request its own. */
    static final long SWEEP_MILLIS = 250;

    /** No pause of a JVM, and no turn on a busy host, takes this long. */
    private static final long STUCK = TimeUnit.SECONDS.toNanos(5);

    /** Connections that wait for the loop are in no budget yet. Further ones wait in the kernel, at no cost. */
    private static final int MOST_WAITING = 8;

    final EventLoop executor;
    final Budget budget;
    final ServerConnections servers;
    private final LongSupplier clock;
    private final Set<ClientConnection> clients = new HashSet<>();
    private final Semaphore waiting = new Semaphore(MOST_WAITING);
    private volatile long lastSweep;

    RelayLoop(EventLoop executor, Budget budget, HostAddresses hosts, LongSupplier clock) {
        this.executor = executor;
        this.budget = budget;
        this.clock = clock;
        servers = new ServerConnections(executor, budget, hosts, clock);
        lastSweep = clock.getAsLong();
        executor.scheduleWithFixedDelay(this::sweep, SWEEP_MILLIS, SWEEP_MILLIS, TimeUnit.MILLISECONDS);
    }

    private void sweep() {
        long now = clock.getAsLong();
        List.copyOf(clients).forEach(client -> client.checkDeadline(now));
        servers.closeIdle();
        lastSweep = now;
    }

    /** Any thread may ask. A sweep that has failed is not run again, so that counts too. */
    boolean stuck() {
        return clock.getAsLong() - lastSweep > STUCK;
    }

    /** Takes over a connection from the thread that has accepted it, which waits while the loop is behind. */
    void adopt(Relay relay, SocketChannel accepted) {
        try {
            InetAddress peer =
                    accepted.getRemoteAddress() instanceof InetSocketAddress remote ? remote.getAddress() : null;
            if (peer != null && !relay.socket.admits(Audience.of(peer))) {
                relay.problems.note(
                        RelayProblems.Cause.BAD_REQUEST,
                        "A connection from a public address is closed. If that is your proxy's, set behind-proxy.");
            } else if (waiting.tryAcquire(STUCK, TimeUnit.NANOSECONDS)) {
                relay.connections.incrementAndGet();
                executor.execute(() -> serve(relay, accepted, peer));
                return;
            }
        } catch (IOException | InterruptedException failure) {
            relay.problems.note(RelayProblems.Cause.BAD_REQUEST, "A connection is lost: " + failure);
        }
        IOUtils.closeQuietly(accepted);
    }

    private void serve(Relay relay, SocketChannel accepted, @Nullable InetAddress peer) {
        Channel channel = peer == null ? new NioDomainSocketChannel(accepted) : new NioSocketChannel(accepted);
        channel.config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
        ClientConnection client = new ClientConnection(relay, this, new Connection(channel), peer);
        clients.add(client);
        executor.register(channel);
        keepWithinBudget();
        // A socket that is closed keeps its descriptor until the loop next selects, so no more come until then.
        if (budget.roomy()) {
            waiting.release();
        } else {
            executor.schedule(() -> waiting.release(), 0, TimeUnit.NANOSECONDS);
        }
    }

    /** It may close any connection, so it is called only once an event has been dealt with. */
    void keepWithinBudget() {
        if (budget.exceeded()) {
            budget.makeRoom(clients, clock.getAsLong());
        }
    }

    void forget(ClientConnection client) {
        clients.remove(client);
    }

    /** Connects to these servers, and closes again. It gives null once one has answered, or else the last failure. */
    CompletableFuture<@Nullable Throwable> probe(Relay relay, List<Address> addresses) {
        CompletableFuture<@Nullable Throwable> result = new CompletableFuture<>();
        int[] left = {addresses.size()};
        if (addresses.isEmpty()) {
            result.complete(new IOException("none has an address"));
        }
        executor.execute(() -> addresses.forEach(address -> servers.connect(relay, address.toString(), false)
                .addListener(attempt -> {
                    if (attempt.getNow() instanceof Connection opened) {
                        opened.close();
                        result.complete(null);
                    } else if (--left[0] == 0) {
                        result.complete(attempt.cause());
                    }
                })));
        return result;
    }

    /** Ends what has not finished in time for a shutdown. */
    void closeAll() {
        executor.submit(() -> List.copyOf(clients).forEach(ClientConnection::abort))
                .awaitUninterruptibly(STUCK, TimeUnit.NANOSECONDS);
    }
}
