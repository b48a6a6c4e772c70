package io.usher.relay;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelException;
import io.netty.util.concurrent.Future;
import io.usher.catalog.CatalogException;
import io.usher.live.job.Completion;
import io.usher.live.job.Placement;
import io.usher.live.job.Refusal;
import io.usher.relay.RelayProblems.Cause;
import io.usher.relay.protocol.OwnReply;
import io.usher.relay.protocol.Part;
import java.util.concurrent.CompletableFuture;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * One request and its reply. It waits for a server, connects, and then passes bytes both ways. It ends exactly once,
 * in {@link #end}, which also reports its job. All of it runs on its client's event loop.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Each callback takes a failure too.
final class Exchange implements Connection.Listener {
    /** The heap that a request takes here and in the tracker, beside its text and its buffers. */
    private static final long BYTES = 1800;

    private final Relay relay;
    private final RelayLoop loop;
    private final ClientConnection client;
    private final Part.Request request;
    private final RelayedJob job;

    /** Null unless its job is held. */
    private @Nullable CompletableFuture<Placement> held;

    /** Null while its job is not at a server. */
    private @Nullable Placement placement;

    private @Nullable Future<Connection> connecting;

    /** Both are null until it is connected. */
    private @Nullable Connection server;

    private @Nullable Input reply;

    /** All that was sent on a connection that had been kept, until the reply begins. */
    private @Nullable ByteBuf repeat;

    /** That of the reply, once it has one. */
    private @Nullable Integer status;

    /** Null until its client closes. */
    private @Nullable Departure departure;

    private boolean requestSent;
    private boolean serverTold;

    /** Whether the client was taken to have left before its reply began. */
    private boolean givenUp;

    private boolean over;
    private long connectedAt;
    private long sentAt;
    private long lastProgress;

    Exchange(Relay relay, RelayLoop loop, ClientConnection client, Part.Request request) {
        this.relay = relay;
        this.loop = loop;
        this.client = client;
        this.request = request;
        job = new RelayedJob(relay, request);
        lastProgress = relay.clock.getAsLong();
    }

    void start() {
        CompletableFuture<Placement> asked = job.place();
        if (asked.isDone()) {
            asked.whenComplete(this::placed);
        } else {
            held = asked;
            asked.whenCompleteAsync(this::placed, loop.executor);
        }
        if (client.silent() && !over) {
            clientFellSilent();
        }
    }

    private void placed(@Nullable Placement answer, @Nullable Throwable failure) {
        held = null;
        if (over) {
            if (answer != null) {
                job.complete(answer, null, null);
            }
        } else if (answer != null) {
            placement = answer;
            connect(request.repeatable());
        } else if (failure instanceof Refusal refused) {
            answer(new OwnReply(503, "The site is too busy. Try again shortly.", refused.retryAfter));
        } else if (job.triedAny()) {
            noServerConnects();
        } else {
            // The cause names the service's other systems, so only the log has it.
            relay.problems.note(Cause.NO_SERVER, ServerConnections.reason(requireNonNull(failure)));
            if (failure instanceof CatalogException) {
                relay.doubted = true;
                fail(503, "No server is available.");
            } else {
                answer(new OwnReply(503, "No server is available."));
            }
        }
    }

    private void answer(OwnReply own) {
        client.socket().write(Unpooled.wrappedBuffer(request.replies().own(own)));
        end(null, false, false);
    }

    private void noServerConnects() {
        relay.doubted = true;
        fail(502, "No server takes a connection.");
    }

    /** @param reuse whether a kept connection will do, which only a request that may be sent again can risk */
    private void connect(boolean reuse) {
        Future<Connection> attempt =
                loop.servers.connect(relay, requireNonNull(placement).server().address(), reuse);
        if (attempt.isSuccess() && attempt.getNow().used()) {
            repeat = Unpooled.buffer(0);
        }
        connecting = attempt;
        attempt.addListener(done -> connected(attempt));
    }

    private void connected(Future<Connection> attempt) {
        connecting = null;
        if (over) {
            if (attempt.isSuccess()) {
                attempt.getNow().close();
            }
        } else if (attempt.isSuccess()) {
            server = attempt.getNow();
            reply = new Input(request.replies().reader(() -> requestSent && !relay.stopping && relay.takesClients()));
            connectedAt = relay.clock.getAsLong();
            lastProgress = connectedAt;
            server.listen(this);
            if (repeat != null && repeat.isReadable()) {
                server.write(repeat);
                repeat = null;
            }
            client.resume();
        } else if (attempt.cause() instanceof ChannelException) {
            relay.problems.note(
                    Cause.TOO_MANY_CONNECTIONS,
                    "No socket can be opened: " + attempt.cause().getCause());
            answer(new OwnReply(503, "The relay is too busy. Try again shortly."));
        } else {
            note(Cause.CONNECT, "takes no connection: " + ServerConnections.reason(attempt.cause()));
            boolean again = job.refusedBy(requireNonNull(placement));
            placement = null;
            if (again) {
                start();
            } else {
                noServerConnects();
            }
        }
    }

    private void note(Cause cause, String what) {
        relay.problems.note(
                cause, "The server " + requireNonNull(placement).server().id() + " " + what + ".");
    }

    /** Whether {@link #send} can take the client's next part. */
    boolean takesMore() {
        // The last messages of a client that has closed an upgraded connection are still due to the server.
        return server != null
                && (!requestSent || upgraded())
                && (!server.full() || !client.socket().open());
    }

    boolean upgraded() {
        return status != null && status == Completion.SWITCHING_PROTOCOLS;
    }

    boolean answering() {
        return status != null;
    }

    long progressedAt() {
        return lastProgress;
    }

    /** In bytes of heap. Its text may take two bytes for a character. */
    long kept() {
        return BYTES
                + 2L * (request.method().length() + request.target().length() + StringUtils.length(request.client()))
                + (server == null ? connecting == null ? 0 : Connection.BYTES : server.kept())
                + (reply == null ? 0 : reply.kept())
                + (repeat == null ? 0 : repeat.capacity());
    }

    void send(Part part) {
        lastProgress = relay.clock.getAsLong();
        if (part instanceof Part.Data data) {
            requireNonNull(server).write(data.bytes());
            // A FastCGI request may have a body that it does not announce.
            repeat = repeat == null || repeat.readableBytes() > Part.LONGEST_HEAD
                    ? null
                    : repeat.writeBytes(data.bytes());
        } else if (part instanceof Part.Malformed malformed) {
            client.refuse(malformed, status != null);
            end(null, false, false);
        } else {
            requestSent = true;
            sentAt = lastProgress;
        }
    }

    @Override
    public void drained() {
        client.resume();
    }

    @Override
    public void read(ByteBuf bytes) {
        Input input = requireNonNull(reply);
        lastProgress = relay.clock.getAsLong();
        repeat = null;
        input.add(bytes);
        for (Part part = input.poll(); part != null; part = over ? null : input.poll()) {
            take(part);
        }
        if (server != null) {
            input.trim();
            server.reading(!client.socket().full());
            client.resume();
        }
        loop.keepWithinBudget();
    }

    private void take(Part part) {
        if (part instanceof Part.Data data && client.socket().open()) {
            client.socket().write(data.bytes());
        } else if (part instanceof Part.Data) {
            end(null, false, false);
        } else if (part instanceof Part.Status stated) {
            status = stated.code();
            if (upgraded()) {
                job.upgraded(requireNonNull(placement));
            }
        } else if (part instanceof Part.ReplyEnd ended) {
            end(status == null ? 502 : status, ended.keepClient(), ended.keepServer());
        } else if (part instanceof Part.Malformed malformed) {
            note(Cause.BAD_REPLY, "failed: " + malformed.reason());
            fail(502, "The server's reply is not valid.");
        }
    }

    void clientDrained() {
        if (server != null) {
            lastProgress = relay.clock.getAsLong();
            server.reading(true);
        }
    }

    /**
     * The client has closed, or closed its side for sending. A held job is dropped. Any other gets its reply for as long
     * as the client takes it.
     */
    void clientFellSilent() {
        departure = departure == null ? new Departure(relay) : departure;
        boolean left = !client.socket().open() || (requestSent && !upgraded() && departure.certain(sentAt));
        if (held != null) {
            answer(new OwnReply(503, "The request was dropped, since its connection was closed while it waited."));
        } else if (left && server == null) {
            abort();
        } else if (left) {
            if (status != null && !upgraded()) {
                client.socket().fail();
                client.socket().close();
            }
            tellServer();
        }
    }

    /**
     * Tells the server that no more will come, which is how it learns that a client has left. Many go on working, so
     * the job keeps its place until the server answers or closes.
     */
    void tellServer() {
        if (server != null) {
            server.reading(!client.socket().full() || !client.socket().open());
            if (!serverTold) {
                serverTold = true;
                givenUp = status == null;
                server.endOutput();
            }
        }
    }

    @Override
    public void closed() {
        Connection closed = requireNonNull(server);
        if (requireNonNull(reply).reader.wholeAtClose()) {
            if (closed.failed()) {
                client.socket().fail();
            }
            end(status, false, false);
        } else if (serverTold) {
            if (status != null) {
                client.socket().fail();
            }
            end(null, false, false);
        } else if (repeat != null) {
            // The server closed an idle connection just as the request was sent, which is no fault.
            closed.listen(null);
            server = null;
            reply = null;
            connect(false);
        } else {
            note(Cause.BAD_REPLY, "closed the connection before the end of its reply");
            fail(502, "The server closed the connection.");
        }
    }

    void checkDeadline(long now) {
        if (departure != null && departure.dueToServer(now, lastProgress) && requestSent && !upgraded()) {
            tellServer();
        }
        if (departure != null && departure.dueToClose(now, lastProgress, job::places)) {
            client.abort();
        } else if (server != null
                && now - lastProgress >= relay.settings.timeout().toNanos()) {
            note(
                    Cause.TIMEOUT,
                    "and its client passed nothing for "
                            + relay.settings.timeout().toSeconds() + " s");
            fail(504, "The server did not answer in time.");
        }
    }

    /** A proxy is hung up on, as by a server that fails. It then shows its own error page, or serves from its cache. */
    private void fail(int own, String text) {
        if (status != null) {
            client.socket().fail();
        } else if (!request.replies().toProxy()) {
            client.socket().write(Unpooled.wrappedBuffer(request.replies().own(new OwnReply(own, text))));
        }
        // A good reply that is cut short shows neither the job's size nor that the server could not do it.
        end(status == null ? (Integer) own : null, false, false);
    }

    void abort() {
        end(null, false, false);
    }

    /** @param reported the status that the tracker hears, or null for a job that was given up */
    private void end(@Nullable Integer reported, boolean keepClient, boolean keepServer) {
        if (over) {
            return;
        }
        over = true;
        if (departure != null) {
            departure.end();
        }
        if (held != null) {
            held.cancel(false);
        }
        if (connecting != null) {
            connecting.cancel(false);
        }
        Connection used = server;
        server = null;
        if (used != null) {
            used.listen(null);
            if (keepServer && requestSent && !serverTold && !used.full()) {
                loop.servers.keep(relay, requireNonNull(placement).server().address(), used);
            } else {
                used.close();
            }
        }
        if (placement != null) {
            // A proxy that has its own error page closes as soon as it has an error's status, which still counts.
            boolean telling = status != null && (status >= 400 || upgraded());
            job.complete(
                    placement,
                    telling ? status : givenUp ? null : reported,
                    used == null ? null : (Double) ((double) (relay.clock.getAsLong() - connectedAt) / 1e9));
        }
        client.ended(keepClient, requestSent && !upgraded());
    }
}
