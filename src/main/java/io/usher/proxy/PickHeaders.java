package io.usher.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.usher.live.job.Placement;
import io.usher.live.job.TrackedJob;
import io.usher.model.server.Server;
import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Require;
import jakarta.servlet.http.HttpServletRequest;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads a job from the headers of a pick, and writes its server into those of the reply. */
final class PickHeaders {
    static final String REASON = "X-Usher-Reason";
    private static final String WAIT = "X-Usher-Wait";

    /** Whether the caller can wait: not at all, in a later call, or in this one. */
    enum Patience {
        NONE,
        LATER,
        NOW
    }

    private PickHeaders() {}

    /** @param route what follows pick in the path, which names the class if no header does */
    static TrackedJob job(HttpServletRequest request, String route) {
        String named = text(request, "X-Job-Class");
        String jobClass = named != null || route.isEmpty() ? named : route;
        String method = named == null ? request.getMethod() : text(request, "X-Job-Method");
        return new TrackedJob(
                text(request, "X-Request-Id"),
                number(request, "X-Lease"),
                number(request, "X-Job-Size"),
                null,
                number(request, "X-Holding-Cost"),
                jobClass == null ? null : TrackedJob.route(method, jobClass),
                null,
                null,
                null,
                null);
    }

    static Patience patience(HttpServletRequest request) {
        String value = text(request, WAIT);
        return value == null
                ? Patience.NONE
                : switch (value.toLowerCase(Locale.ROOT)) {
                    case "later" -> Patience.LATER;
                    case "now" -> Patience.NOW;
                    default ->
                        throw new InvalidInputException(
                                WAIT,
                                MessageText.quote(value) + " is not known",
                                "Use later or now, or leave the header out");
                };
    }

    static Map<String, String> reply(Placement placement, TrackedJob job) {
        Server server = placement.server();
        Map<String, String> headers = new LinkedHashMap<>();
        headers.put("X-Usher-Server", recoded(server.id(), UTF_8, StandardCharsets.ISO_8859_1));
        if (server.address() != null) {
            headers.put("X-Usher-Address", recoded(server.address(), UTF_8, StandardCharsets.ISO_8859_1));
        }
        if (placement.system().discover() != null) {
            spare(placement).ifPresent(address -> headers.put("X-Usher-Spare", address));
        }
        if (job.id() == null) {
            headers.put("X-Usher-Id", placement.id());
        }
        return headers;
    }

    /**
     * A server for a proxy to try if the chosen one has just left. Servers often leave in the order of their addresses,
     * so it is one far from that.
     */
    private static Optional<String> spare(Placement placement) {
        List<Server> servers = placement.system().servers();
        return Optional.of(
                        servers.get((placement.decision().server() + Math.max(1, servers.size() / 2)) % servers.size()))
                .filter(spare -> servers.size() > 1)
                .map(Server::address);
    }

    /** Proxies write a missing value as nothing or as a dash. */
    private static @Nullable String text(HttpServletRequest request, String header) {
        String value = request.getHeader(header);
        return value == null || value.isEmpty() || value.equals("-")
                ? null
                : recoded(value, StandardCharsets.ISO_8859_1, UTF_8);
    }

    private static @Nullable Double number(HttpServletRequest request, String header) {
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
