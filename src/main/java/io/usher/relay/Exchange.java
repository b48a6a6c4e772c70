package io.usher.relay;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.Unpooled;
import io.usher.catalog.CatalogException;
import io.usher.live.job.Completion;
import io.usher.live.job.Placement;
import io.usher.live.job.Refusal;
import io.usher.relay.RelayProblems.Cause;
import io.usher.relay.protocol.OwnReply;
import io.usher.relay.protocol.Part;
import io.vertx.core.AsyncResult;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * One request and its reply. It waits for a server, connects, and then passes bytes both ways. It ends exactly once,
 * in {@link #end}, which also reports its job. All of it runs on its client's event loop.
 */
final class Exchange implements Connection.Listener {
    private final Relay relay;
    private final Relay.Loop loop;
    private final ClientConnection client;
    private final Part.Replies replies;
    private final RelayedJob job;
    private @Nullable CompletableFuture<Placement> placing;

    /** Null while its job is not at a server. */
    private @Nullable Placement placement;

    /** Null until it is connected. */
    private @Nullable Connection server;

    /** That of the reply, once it has one. */
    private @Nullable Integer status;

    private boolean requestSent;
    private long connectedAt;
    private long lastProgress;

    Exchange(Relay relay, Relay.Loop loop, ClientConnection client, Part.Request request) {
        this.relay = relay;
        this.loop = loop;
        this.client = client;
        replies = request.replies();
        job = new RelayedJob(relay, request);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The callback takes a failure too.
    void start() {
        CompletableFuture<Placement> asked = job.place();
        placing = asked;
        if (asked.isDone()) {
            asked.whenComplete(this::placed);
        } else {
            asked.whenComplete((answer, failure) -> loop.context.runOnContext(onLoop -> placed(answer, failure)));
        }
    }

    private void placed(@Nullable Placement answer, @Nullable Throwable failure) {
        placement = answer;
        if (!client.socket().open()) {
            end(null, false, false);
        } else if (answer != null) {
            loop.servers.connect(answer.server().address()).onComplete(this::connected);
        } else if (failure instanceof Refusal refused) {
            answer(new OwnReply(503, "The site is too busy. Try again shortly.", refused.retryAfter));
            end(null, false, false);
        } else if (job.triedAny()) {
            fail(502, "No server takes a connection.");
        } else {
            // The cause names the service's other systems, so only the log has it.
            relay.problems.note(
                    Cause.NO_SERVER, String.valueOf(requireNonNull(failure).getMessage()));
            // Where Usher is not ready, a proxy is to use its backups as if Usher were down.
            if (!(replies.toProxy()
                    && failure instanceof CatalogException refusal
                    && refusal.kind() == CatalogException.Kind.NOT_READY)) {
                answer(new OwnReply(503, "No server is available."));
            }
            end(null, false, false);
        }
    }

    private void answer(OwnReply reply) {
        client.socket().write(Unpooled.wrappedBuffer(replies.own(reply)));
    }

    /** A server that took no connection is the only one that cannot have seen the request. */
    private void connected(AsyncResult<Connection> result) {
        if (result.failed()) {
            note(Cause.CONNECT, "takes no connection: " + result.cause().getMessage());
            boolean again = job.refusedBy(requireNonNull(placement));
            placement = null;
            if (again && client.socket().open()) {
                start();
            } else {
                fail(502, "No server takes a connection.");
            }
            return;
        }
        server = result.result();
        connectedAt = relay.clock.getAsLong();
        if (client.socket().open()) {
            lastProgress = connectedAt;
            server.readWith(replies.reader(() -> requestSent && !client.stopping()), this);
            client.resume();
        } else {
            end(null, false, false);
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

    void send(Part part) {
        if (part instanceof Part.Data data) {
            lastProgress = relay.clock.getAsLong();
            requireNonNull(server).write(data.bytes());
        } else if (part instanceof Part.Malformed malformed) {
            client.refuse(malformed, status != null);
            end(null, false, false);
        } else {
            requestSent = true;
        }
    }

    void flush() {
        if (server != null) {
            server.flush();
        }
    }

    @Override
    public void drained() {
        client.resume();
    }

    @Override
    public void read(Part part) {
        if (part instanceof Part.Data data) {
            reply(data);
        } else if (part instanceof Part.Status stated) {
            status = stated.code();
        } else if (part instanceof Part.ReplyEnd ended) {
            if (requireNonNull(server).failed()) {
                client.socket().fail();
            }
            end(status == null ? 502 : status, ended.keepClient(), ended.keepServer());
        } else if (part instanceof Part.Malformed malformed) {
            note(Cause.BAD_REPLY, "failed: " + malformed.reason());
            fail(502, "The server's reply is not valid.");
        }
    }

    private void reply(Part.Data data) {
        Connection socket = client.socket();
        if (socket.open()) {
            lastProgress = relay.clock.getAsLong();
            socket.write(data.bytes());
            requireNonNull(server).reading(!socket.full());
        } else {
            data.discard();
            end(null, false, false);
        }
    }

    @Override
    public void readComplete() {
        client.socket().flush();
        if (upgraded()) {
            client.resume();
        }
    }

    void clientDrained() {
        if (server != null) {
            lastProgress = relay.clock.getAsLong();
            server.reading(true);
        }
    }

    /**
     * A held job is dropped. A server is told that no more will come, which is how it learns that a client has left.
     * Many go on working, so the job keeps its place until the server closes or sends more.
     */
    void clientLeft() {
        if (server != null) {
            server.reading(true);
            server.endOutput();
        } else if (placing != null) {
            placing.cancel(false);
        }
    }

    @Override
    public void closed() {
        if (client.socket().open()) {
            note(Cause.BAD_REPLY, "closed the connection before the end of its reply");
            fail(502, "The server closed the connection.");
        } else {
            end(null, false, false);
        }
    }

    void checkDeadline(long now) {
        if (server != null && now - lastProgress >= relay.settings.timeout().toNanos()) {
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
        } else if (!replies.toProxy()) {
            answer(new OwnReply(own, text));
        }
        // A good reply that is cut short shows neither the job's size nor that the server could not do it.
        boolean cutShort = status != null && Completion.Result.of(status) == Completion.Result.OK;
        end(cutShort ? null : (Integer) own, false, false);
    }

    /** @param reported the status that the tracker hears, or null for a job that was given up */
    private void end(@Nullable Integer reported, boolean keepClient, boolean keepServer) {
        Connection used = server;
        Placement ended = placement;
        server = null;
        placement = null;
        if (used != null) {
            used.expectNothing();
            if (keepServer && requestSent && client.socket().open()) {
                loop.servers.keep(requireNonNull(ended).server().address(), used);
            } else {
                used.close();
            }
        }
        if (ended != null) {
            job.complete(
                    ended,
                    upgraded() ? status : reported,
                    used == null ? null : (Double) ((double) (relay.clock.getAsLong() - connectedAt) / 1e9));
        }
        client.ended(keepClient, requestSent && !upgraded());
    }
}
