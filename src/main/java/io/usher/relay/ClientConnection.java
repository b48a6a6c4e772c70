package io.usher.relay;

import io.netty.buffer.Unpooled;
import io.usher.relay.protocol.Part;
import io.usher.relay.protocol.Peer;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A client's connection to a relay. Its requests take turns, and each is read only as fast as it can be sent on. */
final class ClientConnection implements Connection.Listener {
    private static final long FIRST_REQUEST = TimeUnit.SECONDS.toNanos(60);

    /** The proxy must be the one that closes an idle connection. The most patient ones wait for ten minutes. */
    private static final long NEXT_REQUEST = TimeUnit.MINUTES.toNanos(11);

    /** The time for a client to stop sending, once it has had its reply. */
    private static final long CLOSING = TimeUnit.SECONDS.toNanos(30);

    /** At a shutdown, a request that is already on its way has this long to arrive. */
    private static final long LAST_REQUEST = TimeUnit.SECONDS.toNanos(1);

    /** That a client has left shows only after all that it has sent, so this much is read while its request waits. */
    private static final int READ_AHEAD = 1 << 20;

    /** This is Netty's first read, so a request then costs no more than that. */
    private static final int LEAST_READ_AHEAD = 2048;

    /** A part costs about this much memory beside its bytes. */
    private static final long PART_BYTES = 128;

    private final Relay relay;
    private final Relay.Loop loop;
    private final Connection socket;
    private final Queue<Part> unsent = new ArrayDeque<>(4);
    private long unsentBytes;
    private @Nullable Exchange exchange;

    /** When it was opened, or its last exchange ended. */
    private long lastEnd;

    /** When it last had anything to send. */
    private long idleSince;

    private boolean used;
    private boolean stopping;
    private boolean closing;
    private boolean passing;

    ClientConnection(Relay relay, Relay.Loop loop, Connection socket) {
        this.relay = relay;
        this.loop = loop;
        this.socket = socket;
        lastEnd = relay.clock.getAsLong();
        idleSince = lastEnd;
        RelaySettings settings = relay.settings;
        socket.readWith(
                settings.protocol()
                        .requestReader(
                                new Peer(socket.peer(), settings.behindProxy(), settings.clientHeader()),
                                settings.keepAlive()),
                this);
    }

    Connection socket() {
        return socket;
    }

    /** Whether the relay is shutting down. */
    boolean stopping() {
        return stopping;
    }

    void stop() {
        stopping = true;
        idleSince = relay.clock.getAsLong();
    }

    @Override
    public void read(Part part) {
        if (closing) {
            part.discard();
        } else {
            unsent.add(part);
            count(memory(part));
            passOn();
        }
    }

    private static long memory(Part part) {
        return PART_BYTES + (part instanceof Part.Data data ? data.bytes().readableBytes() : 0);
    }

    private void count(long bytes) {
        unsentBytes += bytes;
        relay.unsent.addAndGet(bytes);
    }

    @Override
    public void readComplete() {
        if (exchange != null) {
            exchange.flush();
        }
    }

    /** Passes on what has waited for the exchange to be ready. */
    void resume() {
        passOn();
        readComplete();
    }

    /** A part may end its exchange, which comes back here. The loop that is already running then goes on. */
    private void passOn() {
        if (passing) {
            return;
        }
        passing = true;
        try {
            while (!unsent.isEmpty() && (exchange == null || exchange.takesMore())) {
                Part part = unsent.remove();
                count(-memory(part));
                pass(part);
            }
        } finally {
            passing = false;
        }
        socket.reading(unsentBytes < (relay.shortOfMemory() ? LEAST_READ_AHEAD : READ_AHEAD));
    }

    private void pass(Part part) {
        if (exchange != null) {
            exchange.send(part);
        } else if (part instanceof Part.Request request) {
            exchange = new Exchange(relay, loop, this, request);
            exchange.start();
        } else if (part instanceof Part.Malformed malformed) {
            refuse(malformed, false);
            ended(false, false);
        } else {
            part.discard();
        }
    }

    /** @param answered whether a server's reply has begun, so that the client can be told nothing more */
    void refuse(Part.Malformed request, boolean answered) {
        relay.problems.note(RelayProblems.Cause.BAD_REQUEST, request.reason());
        if (!answered) {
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
        lastEnd = relay.clock.getAsLong();
        idleSince = lastEnd;
        if (!socket.open()) {
            closed();
        } else if (keep && allRead) {
            socket.flush();
            resume();
        } else {
            close(allRead && unsent.isEmpty());
        }
    }

    /** Closing on a client that still sends would reset the connection, and could take the reply from it. */
    private void close(boolean clientIsDone) {
        discardInput();
        if (clientIsDone) {
            socket.closeWhenSent();
        } else {
            socket.endOutput();
        }
    }

    private void discardInput() {
        closing = true;
        unsent.forEach(Part::discard);
        unsent.clear();
        count(-unsentBytes);
        socket.reading(true);
    }

    @Override
    public void drained() {
        if (exchange != null) {
            exchange.clientDrained();
        }
    }

    @Override
    public void closed() {
        if (exchange != null && exchange.upgraded()) {
            passOn();
        }
        discardInput();
        if (exchange == null) {
            loop.forget(this);
        } else {
            exchange.clientLeft();
        }
    }

    void checkDeadline(long now) {
        if (exchange != null) {
            exchange.checkDeadline(now);
        } else if (socket.sending()) {
            idleSince = now;
            if (now - lastEnd >= relay.settings.timeout().toNanos()) {
                socket.close();
            }
        } else if (now - idleSince
                >= (closing ? CLOSING : stopping ? LAST_REQUEST : used ? NEXT_REQUEST : FIRST_REQUEST)) {
            socket.close();
        }
    }
}
