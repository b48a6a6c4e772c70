package io.usher.relay;

import static java.util.Objects.requireNonNull;

import io.netty.channel.ChannelException;
import io.netty.util.concurrent.Future;
import io.usher.catalog.CatalogException;
import io.usher.live.job.Placement;
import io.usher.live.job.Refusal;
import io.usher.relay.RelayProblems.Cause;
import io.usher.relay.protocol.OwnReply;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Gets one request a connection to a server. It waits for the tracker to place the job, and asks for another server if
 * one takes no connection. All of it runs on the client's event loop.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Each callback takes a failure too.
final class Dispatch {
    private final Relay relay;
    private final RelayLoop loop;
    private final RelayedJob job;
    private final Listener listener;

    /** Null unless the job is held. */
    private @Nullable CompletableFuture<Placement> held;

    /** Null while the job is not at a server. */
    private @Nullable Placement placement;

    private @Nullable Future<Connection> connecting;
    private boolean ended;

    interface Listener {
        /** Whether a connection that has been kept will do, although its server may be closing it. */
        boolean mayReuse();

        /** The job has to wait for a worker. */
        void held();

        void connected(Connection server);

        /** The request is turned away on purpose, so even a proxy gets this reply. */
        void refused(OwnReply reply);

        /** The request reaches no server. */
        void fail(int status, String text);
    }

    Dispatch(Relay relay, RelayLoop loop, RelayedJob job, Listener listener) {
        this.relay = relay;
        this.loop = loop;
        this.job = job;
        this.listener = listener;
    }

    void start() {
        CompletableFuture<Placement> asked = job.place();
        if (asked.isDone()) {
            asked.whenComplete(this::placed);
        } else {
            held = asked;
            asked.whenCompleteAsync(this::placed, loop.executor);
            listener.held();
        }
    }

    boolean held() {
        return held != null;
    }

    boolean connecting() {
        return connecting != null;
    }

    Placement placement() {
        return requireNonNull(placement);
    }

    private void placed(@Nullable Placement answer, @Nullable Throwable failure) {
        held = null;
        if (ended) {
            if (answer != null) {
                job.complete(answer, null, null);
            }
        } else if (answer != null) {
            placement = answer;
            connect();
        } else if (failure instanceof Refusal refused) {
            listener.refused(new OwnReply(503, "The site is too busy. Try again shortly.", refused.retryAfter));
        } else if (job.triedAny()) {
            noServerConnects();
        } else {
            // The cause names the service's other systems, so only the log has it.
            relay.problems.note(Cause.NO_SERVER, ServerConnections.reason(requireNonNull(failure)));
            if (failure instanceof CatalogException) {
                listener.fail(503, "No server is available.");
            } else {
                listener.refused(new OwnReply(503, "No server is available."));
            }
        }
    }

    private void noServerConnects() {
        relay.doubted = true;
        listener.fail(502, "No server takes a connection.");
    }

    /** Connects to the server at which the job has been placed. */
    void connect() {
        Future<Connection> attempt =
                loop.servers.connect(relay, placement().server().address(), listener.mayReuse());
        connecting = attempt;
        attempt.addListener(done -> connected(attempt));
    }

    private void connected(Future<Connection> attempt) {
        connecting = null;
        if (ended) {
            if (attempt.isSuccess()) {
                attempt.getNow().close();
            }
        } else if (attempt.isSuccess()) {
            listener.connected(attempt.getNow());
        } else if (attempt.cause() instanceof ChannelException) {
            relay.problems.note(
                    Cause.TOO_MANY_CONNECTIONS,
                    "No socket can be opened: " + attempt.cause().getCause());
            listener.refused(new OwnReply(503, "The relay is too busy. Try again shortly."));
        } else {
            note(Cause.CONNECT, "takes no connection: " + ServerConnections.reason(attempt.cause()));
            boolean again = job.refusedBy(placement());
            placement = null;
            if (again) {
                start();
            } else {
                noServerConnects();
            }
        }
    }

    /** Counts and logs what the job's server has done wrong. */
    void note(Cause cause, String what) {
        relay.problems.note(cause, "The server " + placement().server().id() + " " + what + ".");
    }

    /**
     * Gives up whatever is under way. If the job is at a server, this is its {@link RelayedJob#complete completion}.
     */
    void end(@Nullable Integer status, @Nullable Double stay) {
        ended = true;
        if (held != null) {
            held.cancel(false);
        }
        if (connecting != null) {
            connecting.cancel(false);
        }
        if (placement != null) {
            job.complete(placement, status, stay);
        }
    }
}
