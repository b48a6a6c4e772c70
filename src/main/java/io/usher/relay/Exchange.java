package io.usher.relay;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.usher.live.job.Completion;
import io.usher.model.traffic.JobClassName;
import io.usher.relay.RelayProblems.Cause;
import io.usher.relay.protocol.OwnReply;
import io.usher.relay.protocol.Part;
import io.usher.relay.protocol.Protocol;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * One request and its reply. Once its {@link Dispatch} has reached a server, it passes bytes both ways. It ends exactly
 * once, in {@link #end}, which also reports its job. All of it runs on its client's event loop.
 */
final class Exchange implements Connection.Listener, Dispatch.Listener {
    /** The heap that a request takes here and in the tracker, beside its text and its buffers. */
    private static final long BYTES = 1800;

    private final Relay relay;
    private final RelayLoop loop;
    private final ClientConnection client;
    private final Part.Request request;
    private final RelayedJob job;
    private final Dispatch dispatch;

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
        dispatch = new Dispatch(relay, loop, job, this);
        lastProgress = relay.clock.getAsLong();
    }

    void start() {
        dispatch.start();
        if (client.silent() && !over) {
            clientFellSilent();
        }
    }

    /** Only a request that may be sent again can risk that, and only once. */
    @Override
    public boolean mayReuse() {
        return request.repeatable() && repeat == null;
    }

    @Override
    public void held() {
        if (client.silent()) {
            refused(new OwnReply(503, "The request was dropped, since its connection was closed while it waited."));
        }
    }

    @Override
    public void refused(OwnReply own) {
        client.socket().write(Unpooled.wrappedBuffer(request.replies().own(own)));
        end(null, false, false);
    }

    @Override
    public void connected(Connection opened) {
        server = opened;
        reply = new Input(request.replies().reader(() -> requestSent && !relay.stopping && relay.takesClients()));
        connectedAt = relay.clock.getAsLong();
        lastProgress = connectedAt;
        opened.listen(this);
        if (repeat != null) {
            opened.write(repeat);
        }
        repeat = opened.used() ? Unpooled.buffer(0) : null;
        client.resume();
    }

    /** Whether {@link #send} can take the client's next part. */
    boolean takesMore() {
        // The last messages of a client that has closed an upgraded connection are still due to the server.
        return server != null
                && (!requestSent || upgraded())
                && (!server.full() || !client.socket().open());
    }

    /** Whether the rest of its request is waited for. A uwsgi request has no end by which to tell. */
    boolean awaitsClient() {
        return takesMore() && !upgraded() && relay.settings.protocol() != Protocol.UWSGI;
    }

    boolean upgraded() {
        return status != null && status == Completion.SWITCHING_PROTOCOLS;
    }

    boolean answering() {
        return status != null;
    }

    String route() {
        return JobClassName.of(request.target());
    }

    long progressedAt() {
        return lastProgress;
    }

    /** In bytes of heap. Its text may take two bytes for a character. */
    long kept() {
        return BYTES
                + 2L * (request.method().length() + request.target().length() + StringUtils.length(request.client()))
                + (server == null ? dispatch.connecting() ? Connection.BYTES : 0 : server.kept())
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
        if (!client.socket().open()) {
            abort();
        } else if (server != null) {
            input.trim();
            server.reading(!client.socket().full());
            client.resume();
        }
        loop.keepWithinBudget();
    }

    private void take(Part part) {
        if (part instanceof Part.Data data) {
            client.socket().write(data.bytes());
        } else if (part instanceof Part.Status stated) {
            status = stated.code();
            if (upgraded()) {
                job.upgraded(dispatch.placement());
            }
        } else if (part instanceof Part.ReplyEnd ended) {
            end(status == null ? 502 : status, ended.keepClient(), ended.keepServer());
        } else if (part instanceof Part.Malformed malformed) {
            dispatch.note(Cause.BAD_REPLY, "failed: " + malformed.reason());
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
     * The client has closed, or closed its side for sending. A held job is dropped. Any other gets its reply for as
     * long as the client takes it.
     */
    void clientFellSilent() {
        departure = departure == null ? new Departure(relay) : departure;
        boolean open = client.socket().open();
        if (dispatch.held()) {
            held();
        } else if (!open && server == null) {
            abort();
        } else if (!open || (requestSent && !upgraded() && departure.certain(sentAt))) {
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
            dispatch.connect();
        } else {
            dispatch.note(Cause.BAD_REPLY, "closed the connection before the end of its reply");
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
            dispatch.note(
                    Cause.TIMEOUT,
                    "and its client passed nothing for "
                            + relay.settings.timeout().toSeconds() + " s");
            fail(504, "The server did not answer in time.");
        }
    }

    /** A proxy is hung up on, as by a server that fails. It then shows its own error page, or serves from its cache. */
    @Override
    public void fail(int own, String text) {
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
        Connection used = server;
        server = null;
        if (used != null) {
            used.listen(null);
            if (keepServer && requestSent && !serverTold && !used.full()) {
                loop.servers.keep(relay, dispatch.placement().server().address(), used);
            } else {
                used.close();
            }
        }
        // A proxy that has its own error page closes as soon as it has an error's status, which still counts.
        boolean telling = status != null && (status >= 400 || upgraded());
        dispatch.end(
                telling ? status : givenUp ? null : reported,
                used == null ? null : (Double) ((double) (relay.clock.getAsLong() - connectedAt) / 1e9));
        client.ended(keepClient, requestSent && !upgraded());
    }
}
