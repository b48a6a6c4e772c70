package io.usher.relay;

import static java.util.Objects.requireNonNullElse;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelOption;
import io.usher.relay.protocol.Part;
import io.usher.relay.protocol.Peer;
import java.net.InetAddress;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A client's connection to a relay. Its requests take turns, and each is read only as fast as it can be sent on. It is
 * charged for all that it and its request keep.
 */
final class ClientConnection implements Connection.Listener, Budget.Keeper {
    private static final long FIRST_REQUEST = TimeUnit.SECONDS.toNanos(60);

    /** The proxy must be the one that closes an idle connection. The most patient ones wait for ten minutes. */
    private static final long NEXT_REQUEST = TimeUnit.MINUTES.toNanos(11);

    /** The time for a client to stop sending, once it has had its reply. */
    private static final long CLOSING = TimeUnit.SECONDS.toNanos(30);

    /** At a shutdown, a request that is already on its way has this long to arrive. */
    private static final long LAST_REQUEST = TimeUnit.SECONDS.toNanos(1);

    /** That a client has left shows only after all that it has sent, so this much is read while its request waits. */
    private static final int READ_AHEAD = 1 << 20;

    /** This is less than one read, so a request then costs no more than that. */
    private static final int LEAST_READ_AHEAD = 1024;

    private final Relay relay;
    private final RelayLoop loop;
    private final Connection socket;

    /** Null once no further part is wanted. */
    private @Nullable Input input;

    private @Nullable Exchange exchange;
    private long charged;

    /** When it was opened, its last exchange ended, or it last took a part of its reply after that. */
    private long idleSince;

    private boolean used;
    private boolean inputEnded;
    private boolean stopping;
    private boolean passing;
    private boolean gone;

    /** @param address null on a Unix socket */
    ClientConnection(Relay relay, RelayLoop loop, Connection socket, @Nullable InetAddress address) {
        this.relay = relay;
        this.loop = loop;
        this.socket = socket;
        idleSince = relay.clock.getAsLong();
        RelaySettings settings = relay.settings;
        // Nothing in a request need show that a proxy has sent it, so the address decides.
        boolean near = address == null || Audience.of(address) != Audience.INTERNET;
        Peer peer = new Peer(
                address, requireNonNullElse(settings.behindProxy(), near), settings.clientHeader(), relay.forwardedFor);
        input = new Input(settings.protocol().requestReader(peer, settings.keepAlive()));
        if (near) {
            socket.set(ChannelOption.SO_SNDBUF, Connection.KERNEL_BUFFER);
        }
        socket.listen(this);
        account();
    }

    Connection socket() {
        return socket;
    }

    /** Whether the client has said that it will send no more. It may have left, or may still wait for its reply. */
    boolean silent() {
        return inputEnded || !socket.open();
    }

    @Override
    public void read(ByteBuf bytes) {
        if (input != null) {
            input.add(bytes);
            if (input.aborted()) {
                socket.close();
            } else {
                resume();
                loop.keepWithinBudget();
            }
        }
    }

    /** Passes on what it can. A part may end its exchange, which comes back here. The running loop then goes on. */
    void resume() {
        if (passing) {
            return;
        }
        boolean starved = false;
        passing = true;
        try {
            while (input != null && !starved && wantsMore()) {
                Part part = input.poll();
                starved = part == null;
                if (part != null) {
                    pass(part);
                }
            }
        } finally {
            passing = false;
        }
        if (input != null) {
            input.trim();
            socket.reading(
                    !inputEnded && (starved || input.unread() < (loop.budget.roomy() ? READ_AHEAD : LEAST_READ_AHEAD)));
        }
        if (starved && silent()) {
            if (exchange == null) {
                close(true);
            } else {
                exchange.tellServer();
            }
        }
        account();
    }

    /** A client that does not read its replies gets no further ones. */
    private boolean wantsMore() {
        return exchange == null ? socket.open() && !socket.full() : exchange.takesMore();
    }

    private void pass(Part part) {
        if (part instanceof Part.Answer answer) {
            socket.write(answer.bytes());
        } else if (exchange != null) {
            exchange.send(part);
        } else if (part instanceof Part.Request request) {
            exchange = new Exchange(relay, loop, this, request);
            exchange.start();
        } else if (part instanceof Part.Malformed malformed) {
            refuse(malformed, false);
            ended(false, false);
        }
    }

    /** @param answered whether a server's reply has begun, so that the client can be told nothing more */
    void refuse(Part.Malformed request, boolean answered) {
        relay.problems.note(RelayProblems.Cause.BAD_REQUEST, request.reason());
        if (answered) {
            socket.fail();
        } else {
            socket.write(Unpooled.wrappedBuffer(request.reply()));
        }
    }

    /**
     * Hears that its exchange is over.
     *
     * @param keep whether the client may send another request
     * @param allRead whether the request was read to its end
     */
    void ended(boolean keep, boolean allRead) {
        exchange = null;
        used = true;
        idleSince = relay.clock.getAsLong();
        if (!socket.open()) {
            forget();
        } else if (keep && allRead) {
            resume();
        } else {
            close(allRead && input != null && input.unread() == 0);
        }
    }

    /** Closing on a client that still sends would reset the connection, and could take the reply from it. */
    private void close(boolean clientIsDone) {
        input = null;
        if (clientIsDone || inputEnded) {
            socket.closeWhenSent();
        } else {
            socket.reading(true);
            socket.endOutput();
        }
        account();
    }

    @Override
    public void drained() {
        if (exchange == null) {
            idleSince = relay.clock.getAsLong();
        } else {
            exchange.clientDrained();
        }
        resume();
    }

    @Override
    public void inputEnded() {
        inputEnded = true;
        if (exchange != null) {
            exchange.clientFellSilent();
        } else if (input == null) {
            socket.closeWhenSent();
        }
        resume();
    }

    @Override
    public void closed() {
        if (exchange != null && exchange.upgraded()) {
            resume();
        }
        input = null;
        if (exchange == null) {
            forget();
        } else {
            exchange.clientFellSilent();
            account();
        }
    }

    void checkDeadline(long now) {
        if (exchange != null) {
            exchange.checkDeadline(now);
        } else if (relay.stopping && !stopping && !socket.full()) {
            stopping = true;
            idleSince = now;
        } else if (now - idleSince >= patience()) {
            abort();
        }
        account();
    }

    private long patience() {
        if (socket.full()) {
            return relay.settings.timeout().toNanos();
        }
        if (input == null) {
            return CLOSING;
        }
        // While the relay cannot serve, a proxy must not find a connection on which to try it.
        return stopping ? LAST_REQUEST : !relay.takesClients() ? 0 : used ? NEXT_REQUEST : FIRST_REQUEST;
    }

    /** Brings its charge up to date. It always pays for a server's descriptor too, so that one is there when needed. */
    void account() {
        long bytes = socket.kept() + (input == null ? 0 : input.kept()) + (exchange == null ? 0 : exchange.kept());
        long due = gone ? 0 : Math.max(bytes, 2 * loop.budget.descriptorPrice);
        loop.budget.charge(due - charged);
        charged = due;
    }

    private void forget() {
        if (!gone) {
            gone = true;
            input = null;
            account();
            loop.forget(this);
            relay.connections.decrementAndGet();
        }
    }

    /** Closes it now, whatever it is doing. */
    void abort() {
        if (socket.full() || (exchange != null && exchange.answering())) {
            socket.fail();
        }
        socket.close();
        if (exchange != null) {
            exchange.abort();
        }
        forget();
    }

    @Override
    public long charged() {
        return charged;
    }

    @Override
    public boolean clientStalls() {
        return exchange == null || silent() || socket.full() || exchange.awaitsClient();
    }

    @Override
    public String route() {
        return exchange == null ? "" : exchange.route();
    }

    /** A head that trickles in is no progress. */
    @Override
    public long progressedAt() {
        return exchange == null ? idleSince : exchange.progressedAt();
    }

    @Override
    public void evict() {
        relay.problems.note(
                RelayProblems.Cause.TOO_MANY_CONNECTIONS,
                "Connections keep all the memory or descriptors that they may, so those that have stalled are closed."
                        + " A larger heap or ulimit -n allows more.");
        abort();
    }
}
