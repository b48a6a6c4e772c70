package io.usher.api;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.WebConnection;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.apache.catalina.connector.Request;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.coyote.ActionCode;
import org.apache.coyote.UpgradeToken;
import org.apache.coyote.http11.upgrade.InternalHttpUpgradeHandler;
import org.apache.tomcat.util.net.AbstractEndpoint.Handler.SocketState;
import org.apache.tomcat.util.net.SSLSupport;
import org.apache.tomcat.util.net.SocketEvent;
import org.apache.tomcat.util.net.SocketWrapperBase;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A reply that is sent later, on a connection that has been taken from the HTTP server. A waiting request would
 * otherwise keep about 100 kB of buffers, and nothing would notice that its client had left. This keeps only the
 * socket, watches it, and closes it after the reply.
 */
public final class DetachedReply implements InternalHttpUpgradeHandler {
    private static final Logger LOG = LoggerFactory.getLogger(DetachedReply.class);
    private static final String REQUEST = DetachedReply.class.getName();

    private final Runnable onLeave;
    private final CompletableFuture<SocketWrapperBase<?>> ready = new CompletableFuture<>();
    private @Nullable SocketWrapperBase<?> socket;
    private volatile boolean sent;

    /** What is to be sent. Header values are in Latin-1. */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    public record Message(int status, Map<String, String> headers, byte[] body) {}

    private DetachedReply(Runnable onLeave) {
        this.onLeave = onLeave;
    }

    /** Lets a controller detach this request, although it sees only a wrapper of it. */
    public static void offer(Request request) {
        request.setAttribute(REQUEST, request);
    }

    /** Whether {@link #send} can take this request. An HTTP/2 connection is shared, so it cannot be taken. */
    public static boolean possible(HttpServletRequest request) {
        return request.getProtocol().startsWith("HTTP/1")
                && (request instanceof Request || request.getAttribute(REQUEST) != null);
    }

    /** Sends the message for a result when that comes. If the client leaves first, the result is cancelled. */
    @SuppressWarnings("FutureReturnValueIgnored") // A write that fails closes the socket, and there is nobody to tell.
    public static <T> void send(
            HttpServletRequest request,
            CompletableFuture<T> result,
            Function<T, Message> onResult,
            Function<Throwable, Message> onFailure) {
        Request tomcat = request instanceof Request own ? own : (Request) request.getAttribute(REQUEST);
        DetachedReply reply = new DetachedReply(() -> result.cancel(false));
        // To Tomcat this is a protocol upgrade whose reply has been sent already, so it writes nothing itself.
        tomcat.getResponse().getCoyoteResponse().setCommitted(true);
        tomcat.getCoyoteRequest().action(ActionCode.UPGRADE, new UpgradeToken(reply, null, null, "held"));
        result.thenApply(onResult)
                .exceptionally(failure -> onFailure.apply(requireNonNullElse(failure.getCause(), failure)))
                .thenAcceptBoth(reply.ready, reply::write);
    }

    private void write(Message message, SocketWrapperBase<?> open) {
        StringBuilder head = new StringBuilder("HTTP/1.1 " + message.status
                + " \r\nConnection: close\r\nContent-Length: " + message.body.length + "\r\n");
        message.headers.forEach(
                (name, value) -> head.append(name).append(": ").append(value).append("\r\n"));
        byte[] bytes = ArrayUtils.addAll((head + "\r\n").getBytes(StandardCharsets.ISO_8859_1), message.body);
        open.getLock().lock();
        try {
            sent = true;
            if (!open.isClosed()) {
                open.write(false, bytes, 0, bytes.length);
                if (flush(open) == SocketState.CLOSED) {
                    open.close();
                }
            }
        } catch (IOException gone) {
            LOG.debug("A held job's caller has gone", gone);
            open.close();
        } finally {
            open.getLock().unlock();
        }
    }

    /** It never blocks, since the thread that releases a job has others to serve. */
    private static SocketState flush(SocketWrapperBase<?> open) throws IOException {
        if (!open.flush(false)) {
            return SocketState.CLOSED;
        }
        open.registerWriteInterest();
        return SocketState.UPGRADED;
    }

    @Override
    public void setSocketWrapper(SocketWrapperBase<?> wrapper) {
        socket = wrapper;
    }

    @Override
    public void init(WebConnection connection) {
        ready.complete(requireNonNull(socket));
    }

    @Override
    public SocketState upgradeDispatch(SocketEvent event) {
        SocketWrapperBase<?> open = requireNonNull(socket);
        try {
            if (event == SocketEvent.OPEN_WRITE && sent) {
                return flush(open);
            }
            if (event == SocketEvent.OPEN_READ && open.read(false, ByteBuffer.allocate(256)) >= 0) {
                return SocketState.UPGRADED;
            }
        } catch (IOException gone) {
            LOG.debug("A held job's caller has gone", gone);
        }
        return SocketState.CLOSED;
    }

    @Override
    public void destroy() {
        if (!sent) {
            onLeave.run();
        }
    }

    @Override
    public void timeoutAsync(long now) {
        // The system's own longest wait ends it.
    }

    @Override
    public void setSslSupport(SSLSupport support) {
        // The socket does its own encryption.
    }

    @Override
    public void pause() {
        // Held jobs are released before the server pauses.
    }
}
