package io.usher.proxy;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.usher.api.AccessControl;
import io.usher.api.ApiException;
import io.usher.api.DetachedReply;
import io.usher.catalog.Catalog;
import io.usher.catalog.CatalogException;
import io.usher.catalog.TrackedSystem;
import io.usher.live.job.Caller;
import io.usher.live.job.Placement;
import io.usher.live.job.Refusal;
import io.usher.live.job.TrackedJob;
import io.usher.model.validation.InvalidInputException;
import io.usher.policy.NoServerException;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import org.apache.catalina.connector.Request;
import org.apache.catalina.connector.Response;
import org.apache.catalina.valves.ValveBase;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Serves pick at Tomcat's door, ahead of the servlet filters and Spring MVC. Whatever goes wrong, it answers 200.
 *
 * <p>A proxy that can wait asks twice, so that its first call keeps a short timeout. That call says X-Usher-Wait:
 * later, and gets 401 if the job must wait. The second says X-Usher-Wait: now, and is answered when the job is
 * released, or with 503 when it is refused.
 */
public final class PickValve extends ValveBase {
    private static final Logger LOG = LoggerFactory.getLogger(PickValve.class);
    private static final String PREFIX = "/v1/systems/";
    private static final String PICK = "/pick";

    /** Proxies keep a reply's headers in a small buffer. */
    private static final int LONGEST_REASON = 400;

    private final Catalog catalog;
    private final AccessControl access;
    private final Counter abstentions;

    public PickValve(Catalog catalog, AccessControl access, MeterRegistry meters) {
        super(true);
        this.catalog = catalog;
        this.access = access;
        abstentions = Counter.builder("usher.abstentions")
                .description("Picks that named no server")
                .register(meters);
    }

    @Override
    public void invoke(Request request, Response response) throws IOException, ServletException {
        // The path is read as it came, since a client's own may follow, with anything in it.
        String path = requireNonNullElse(request.getRequestURI(), "");
        int nameEnd = path.startsWith(PREFIX) ? path.indexOf('/', PREFIX.length()) : -1;
        int end = nameEnd + PICK.length();
        if (nameEnd < 0 || !path.startsWith(PICK, nameEnd) || (end < path.length() && path.charAt(end) != '/')) {
            DetachedReply.offer(request);
            getNext().invoke(request, response);
            return;
        }
        response.setStatus(HttpServletResponse.SC_OK);
        response.setContentLength(0);
        try {
            access.check(request, true);
            TrackedSystem system = catalog.tracked(path.substring(PREFIX.length(), nameEnd));
            pick(system, PickHeaders.job(request, path.substring(end), system.forwardedFor()), request, response);
        } catch (RuntimeException failure) {
            abstention(failure).forEach(response::setHeader);
        }
    }

    private void pick(TrackedSystem system, TrackedJob job, Request request, Response response) {
        PickHeaders.Wait wait = DetachedReply.possible(request) ? PickHeaders.waits(request) : PickHeaders.Wait.NONE;
        Optional<Placement> placed = wait == PickHeaders.Wait.NONE
                ? Optional.of(system.place(job, Caller.PROXY))
                : system.placeIfFree(job, Caller.PROXY);
        if (placed.isPresent()) {
            PickHeaders.reply(placed.get(), job).forEach(response::addHeader);
        } else if (wait == PickHeaders.Wait.NOW) {
            DetachedReply.send(
                    request,
                    system.placeWhenFree(job, Caller.PROXY),
                    placement -> message(PickHeaders.reply(placement, job)),
                    failure -> failure instanceof Refusal refusal ? refusal(refusal) : message(abstention(failure)));
        } else {
            // Of all statuses, nginx's auth_request passes on only this one and 403.
            response.setStatus(HttpServletResponse.SC_UNAUTHORIZED);
            response.setHeader(PickHeaders.REASON, "No worker is free. Ask again with X-Usher-Wait: now.");
        }
    }

    private static DetachedReply.Message message(Map<String, String> headers) {
        return new DetachedReply.Message(HttpServletResponse.SC_OK, headers, new byte[0]);
    }

    private static DetachedReply.Message refusal(Refusal refusal) {
        return new DetachedReply.Message(
                HttpServletResponse.SC_SERVICE_UNAVAILABLE,
                Map.of("Retry-After", String.valueOf(refusal.retryAfter), PickHeaders.REASON, refusal.sentence() + "."),
                new byte[0]);
    }

    private Map<String, String> abstention(Throwable failure) {
        if (failure instanceof CancellationException) {
            return Map.of();
        }
        boolean expected = failure instanceof InvalidInputException
                || failure instanceof CatalogException
                || failure instanceof ApiException
                || failure instanceof NoServerException;
        if (!expected) {
            LOG.error("A pick failed", failure);
        }
        abstentions.increment();
        String reason = expected ? requireNonNull(failure.getMessage()) : "Usher failed. See its log.";
        return Map.of(
                PickHeaders.REASON,
                reason.substring(0, Math.min(reason.length(), LONGEST_REASON)).replaceAll("[^ -~]", "?"));
    }
}
