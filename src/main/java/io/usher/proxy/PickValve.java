package io.usher.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.usher.api.AccessControl;
import io.usher.api.ApiException;
import io.usher.catalog.Catalog;
import io.usher.catalog.CatalogException;
import io.usher.catalog.TrackedSystem;
import io.usher.live.Caller;
import io.usher.live.Placement;
import io.usher.live.TrackedJob;
import io.usher.model.server.Server;
import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Require;
import io.usher.policy.NoServerException;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import org.apache.catalina.connector.Request;
import org.apache.catalina.connector.Response;
import org.apache.catalina.valves.ValveBase;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves pick at Tomcat's door, ahead of the servlet filters and Spring MVC. Whatever goes wrong, it answers 200. */
public final class PickValve extends ValveBase {
    private static final Logger LOG = LoggerFactory.getLogger(PickValve.class);
    private static final String PREFIX = "/v1/systems/";
    private static final String PICK = "/pick";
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
        // The path as it came, since a client's own may follow, with anything in it.
        String path = requireNonNullElse(request.getRequestURI(), "");
        int nameEnd = path.startsWith(PREFIX) ? path.indexOf('/', PREFIX.length()) : -1;
        int end = nameEnd + PICK.length();
        if (nameEnd < 0 || !path.startsWith(PICK, nameEnd) || (end < path.length() && path.charAt(end) != '/')) {
            getNext().invoke(request, response);
            return;
        }
        response.setStatus(HttpServletResponse.SC_OK);
        response.setContentLength(0);
        try {
            access.check(request, true, true);
            pick(catalog.tracked(path.substring(PREFIX.length(), nameEnd)), path.substring(end), request, response);
        } catch (InvalidInputException | CatalogException | ApiException | NoServerException refusal) {
            abstain(requireNonNull(refusal.getMessage()), response);
        } catch (RuntimeException bug) {
            LOG.error("A pick failed", bug);
            abstain("Usher failed. See its log.", response);
        }
    }

    private static void pick(TrackedSystem system, String route, Request request, Response response) {
        String id = text(request, "X-Request-Id");
        String named = text(request, "X-Job-Class");
        String jobClass = withMethod(
                named != null || route.isEmpty() ? named : route,
                named == null ? request.getMethod() : text(request, "X-Job-Method"));
        Placement placement = system.place(
                new TrackedJob(
                        id,
                        number(request, "X-Lease"),
                        number(request, "X-Job-Size"),
                        null,
                        number(request, "X-Holding-Cost"),
                        jobClass,
                        null,
                        null,
                        null),
                Caller.PROXY);
        Server server = placement.server();
        response.addHeader("X-Usher-Server", recoded(server.id(), UTF_8, StandardCharsets.ISO_8859_1));
        if (server.address() != null) {
            response.addHeader("X-Usher-Address", recoded(server.address(), UTF_8, StandardCharsets.ISO_8859_1));
        }
        if (id == null) {
            response.addHeader("X-Usher-Id", placement.id());
        }
    }

    /** Routes that differ only in their method often differ in size, as a read and a write do. */
    private static @Nullable String withMethod(@Nullable String jobClass, @Nullable String method) {
        return jobClass != null && method != null && jobClass.startsWith("/") ? method + " " + jobClass : jobClass;
    }

    private void abstain(String reason, Response response) {
        abstentions.increment();
        response.setHeader(
                "X-Usher-Reason",
                reason.substring(0, Math.min(reason.length(), LONGEST_REASON)).replaceAll("[^ -~]", "?"));
    }

    /** Proxies write a missing value as nothing or as a dash. */
    private static @Nullable String text(Request request, String header) {
        String value = request.getHeader(header);
        return value == null || value.isEmpty() || value.equals("-")
                ? null
                : recoded(value, StandardCharsets.ISO_8859_1, UTF_8);
    }

    private static @Nullable Double number(Request request, String header) {
        String value = text(request, header);
        try {
            return value == null ? null : Require.nonNegative(header, Double.parseDouble(value));
        } catch (NumberFormatException none) {
            throw new InvalidInputException(
                    header,
                    MessageText.quote(String.valueOf(value)) + " is not a number",
                    "Give one, or leave the header out");
        }
    }

    /** Tomcat takes a header's bytes for Latin-1, and ours are UTF-8. */
    private static String recoded(String text, Charset from, Charset to) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) > '~') {
                return new String(text.getBytes(from), to);
            }
        }
        return text;
    }
}
