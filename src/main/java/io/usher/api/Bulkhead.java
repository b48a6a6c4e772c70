package io.usher.api;

import io.usher.document.Documents;
import io.usher.model.validation.Limits;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.web.servlet.HandlerInterceptor;

/**
 * Bounds the requests that are costly before they can be judged, so that they take neither every request thread nor the
 * heap from the decisions.
 */
final class Bulkhead implements HandlerInterceptor {
    /** Parsing takes many times a document's size, so bodies over this are read one at a time. */
    private static final int LARGE_BODY = 128 << 10;

    private static final int PATIENCE_SECONDS = 5;
    private static final String HELD = Bulkhead.class.getName();

    private static final String BODY = HELD + ".body";

    private final Semaphore costly = new Semaphore(Limits.COSTLY_REQUESTS);
    private final Semaphore large = new Semaphore(1, true);

    /** One request's permits. */
    private final class Permits {
        boolean holdsCostly;
        boolean holdsLarge;

        void costly() {
            if (!holdsCostly && !costly.tryAcquire()) {
                throw busy(Limits.COSTLY_REQUESTS + " changes or large requests are under way");
            }
            holdsCostly = true;
        }

        void large() {
            costly();
            try {
                holdsLarge = large.tryAcquire(PATIENCE_SECONDS, TimeUnit.SECONDS);
            } catch (InterruptedException stopping) {
                Thread.currentThread().interrupt();
            }
            if (!holdsLarge) {
                throw busy("Another large request is under way");
            }
        }
    }

    private static ApiException busy(String reason) {
        return new ApiException(HttpStatus.TOO_MANY_REQUESTS, reason, "Try again shortly");
    }

    static void costly(HttpServletRequest request) {
        ((Permits) request.getAttribute(HELD)).costly();
    }

    /** Reads the body for {@link #body} to give, if it is small enough to need no permit. Tells whether it was. */
    static boolean keepSmallBody(HttpServletRequest request) throws IOException {
        long length = request.getContentLengthLong();
        boolean small = length >= 0 && length < LARGE_BODY;
        if (small) {
            request.setAttribute(BODY, request.getInputStream().readNBytes((int) length));
        }
        return small;
    }

    /** The request's body, within the limits. */
    static byte[] body(HttpServletRequest request) throws IOException {
        if (request.getAttribute(BODY) instanceof byte[] read) {
            return read;
        }
        long length = request.getContentLengthLong();
        Documents.requireWithinLimit(length);
        InputStream in = request.getInputStream();
        byte[] start = in.readNBytes(length < 0 ? LARGE_BODY : (int) Math.min(length, LARGE_BODY));
        if (start.length < LARGE_BODY) {
            return start;
        }
        ((Permits) request.getAttribute(HELD)).large();
        return Documents.bytes(new SequenceInputStream(new ByteArrayInputStream(start), in));
    }

    @Override
    public boolean preHandle(HttpServletRequest request, HttpServletResponse response, Object handler) {
        Permits pass = new Permits();
        request.setAttribute(HELD, pass);
        if (request.getMethod().equals("PUT")) {
            pass.costly();
        }
        return true;
    }

    @Override
    public void afterCompletion(
            HttpServletRequest request, HttpServletResponse response, Object handler, @Nullable Exception failure) {
        Permits pass = (Permits) request.getAttribute(HELD);
        costly.release(pass.holdsCostly ? 1 : 0);
        large.release(pass.holdsLarge ? 1 : 0);
    }
}
