package io.usher.relay;

import io.usher.catalog.CatalogException;
import io.usher.catalog.SystemName;
import io.usher.document.FileErrors;
import io.usher.model.server.Address;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * Takes a relay's connections on a thread of its own, for as long as the relay can serve. Otherwise its socket is
 * closed. A proxy sends no POST again once it has connected, so only a refused connection lets its backups take all.
 */
final class Acceptor {
    private static final Logger LOG = LoggerFactory.getLogger(Acceptor.class);

    /** While in doubt it looks this often, so that it opens as soon as its system has been defined. */
    private static final long QUICK_MILLIS = 20;

    /** Servers that take no connection are tried again after this long. */
    private static final long PROBE_PAUSE = TimeUnit.MILLISECONDS.toNanos(250);

    private final Relay relay;
    private final ListenSocket socket;
    private final List<RelayLoop> loops;
    private final Selector selector;
    private final Thread thread;
    private @Nullable ServerSocketChannel channel;
    private int turn;
    private long nextLook;
    private long nextProbe;

    /**
     * Null unless servers are being tried. It gives null if one took the connection, and otherwise the last failure.
     */
    private @Nullable CompletableFuture<@Nullable Throwable> probe;

    private volatile boolean stopped;

    /** Opens the socket if the relay can serve, and refuses settings with which it never could. */
    Acceptor(Relay relay, List<RelayLoop> loops) throws IOException {
        this.relay = relay;
        this.loops = loops;
        socket = relay.socket;
        nextProbe = relay.clock.getAsLong();
        socket.prepare(List.of());
        selector = Selector.open();
        look();
        if (probe != null && probe.join() instanceof InvalidInputException unsafe) {
            selector.close();
            throw unsafe;
        }
        look();
        thread = new Thread(this::run, "relay-accept-" + relay.system);
        thread.start();
    }

    private void run() {
        try (selector) {
            while (!stopped) {
                selector.select(key -> {}, pauseMillis());
                acceptAll();
                if (lookIsDue()) {
                    look();
                }
            }
            close();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    /** It stops when a look is due, so that no flood of connections can put that off. */
    private void acceptAll() {
        try {
            for (SocketChannel next; channel != null && (next = channel.accept()) != null; ) {
                turn = (turn + 1) % loops.size();
                loops.get(turn).adopt(relay, next);
                if (lookIsDue()) {
                    return;
                }
            }
        } catch (IOException noDescriptor) {
            relay.problems.note(
                    RelayProblems.Cause.TOO_MANY_CONNECTIONS, "A connection has to wait: " + noDescriptor.getMessage());
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(QUICK_MILLIS));
        }
    }

    private boolean lookIsDue() {
        return relay.clock.getAsLong() - nextLook >= 0;
    }

    private long pauseMillis() {
        return relay.fault == null && probe == null ? RelayLoop.SWEEP_MILLIS : QUICK_MILLIS;
    }

    private void look() {
        long now = relay.clock.getAsLong();
        try {
            follow(fault(now));
        } catch (IOException failure) {
            relay.fault = socket + " cannot be opened: " + FileErrors.reason(failure) + ".";
        }
        String fault = relay.fault;
        if (fault != null && probe == null) {
            relay.problems.cannotServe(fault);
        }
        nextLook = now + TimeUnit.MILLISECONDS.toNanos(pauseMillis());
    }

    /** Why the relay cannot serve, or null if it can. */
    private @Nullable String fault(long now) throws IOException {
        try {
            relay.catalog.serving(relay.system);
            return loops.stream().anyMatch(RelayLoop::stuck) ? "An event loop is stuck." : serversFault(now);
        } catch (CatalogException noSystem) {
            return noSystem.getMessage();
        }
    }

    /** The servers are tried only while there is a doubt. Until the result is there, the last fault stands. */
    private @Nullable String serversFault(long now) throws IOException {
        if (probe != null && probe.isDone()) {
            Throwable failure = probe.join();
            probe = null;
            nextProbe = failure == null ? now : now + PROBE_PAUSE;
            return failure == null ? null : "No server takes a connection: " + ServerConnections.reason(failure);
        }
        if (probe == null && (relay.doubted || relay.fault != null) && now - nextProbe >= 0) {
            relay.doubted = false;
            nextProbe = now + PROBE_PAUSE;
            List<Address> servers = relay.servers();
            if (channel == null) {
                socket.prepare(servers);
            }
            probe = probe(servers);
        }
        return relay.fault;
    }

    /** Tries as many servers as a request would, and others each time. */
    private CompletableFuture<@Nullable Throwable> probe(List<Address> servers) {
        List<Address> some = new ArrayList<>(servers);
        Collections.rotate(some, Limits.TRIES * turn++);
        return loops.get(0).probe(relay, some.subList(0, Math.min(Limits.TRIES, some.size())));
    }

    /** @param fault why the relay cannot serve, or null if it can */
    private void follow(@Nullable String fault) throws IOException {
        if (!relay.takesClients(fault)) {
            close();
        } else if (channel == null) {
            channel = socket.open();
            channel.register(selector, SelectionKey.OP_ACCEPT);
        }
        boolean served = relay.fault == null;
        relay.fault = fault;
        if (fault == null && !served) {
            // The warm-up's system has a name that no user can give.
            LOG.atLevel(SystemName.valid(relay.system) ? Level.INFO : Level.DEBUG)
                    .log(
                            "The relay of {} takes {} requests on {}.",
                            relay.system,
                            relay.settings.protocol(),
                            socket.withAccess());
        }
    }

    /** The kernel resets the connections that it has not handed over, so those are taken at the last moment. */
    private void close() throws IOException {
        ServerSocketChannel open = channel;
        if (open != null) {
            socket.unlink();
            open.keyFor(selector).cancel();
            selector.selectNow();
            List<SocketChannel> last = new ArrayList<>();
            try (open) {
                for (SocketChannel next = open.accept(); next != null; next = open.accept()) {
                    last.add(next);
                }
            } catch (IOException noDescriptor) {
                LOG.debug("The last connections are reset", noDescriptor);
            }
            channel = null;
            last.forEach(next -> loops.get(0).adopt(relay, next));
        }
    }

    /** The one that the kernel has chosen, if it was asked to. */
    int port() throws IOException {
        if (channel == null) {
            throw new IOException(relay.fault);
        }
        return channel.socket().getLocalPort();
    }

    boolean died() {
        return !stopped && !thread.isAlive();
    }

    /** Returns once the socket is closed. */
    void stop() {
        stopped = true;
        selector.wakeup();
        try {
            thread.join();
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
