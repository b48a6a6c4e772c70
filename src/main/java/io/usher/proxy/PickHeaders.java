package io.usher.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.usher.live.job.ClientName;
import io.usher.live.job.ForwardedFor;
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
import java.util.function.ToDoubleBiFunction;
import org.jspecify.annotations.Nullable;

/** Reads a job from the headers of a pick, and writes its server into those of the reply. */
final class PickHeaders {
    static final String REASON = "X-Usher-Reason";
    private static final String WAIT = "X-Usher-Wait";
    private static final String FORWARDED_FOR = "X-Job-Forwarded-For";

    /** Whether the caller can wait: not at all, in a later call, or in this one. */
    enum Wait {
        NONE,
        LATER,
        NOW
    }

    private PickHeaders() {}

    /** @param route what follows pick in the path, which names the class if no header does */
    static TrackedJob job(HttpServletRequest request, String route, ForwardedFor forwardedFor) {
        String named = text(request, "X-Job-Class");
        String jobClass = named != null || route.isEmpty() ? named : route;
        String method = named == null ? request.getMethod() : text(request, "X-Job-Method");
        String client = ClientName.inHeader(text(request, "X-Job-Client"));
        if (client == null && request.getHeader(FORWARDED_FOR) != null) {
            client = forwardedFor.client(
                    null, ClientName.inHeader(text(request, FORWARDED_FOR)), String.valueOf(jobClass));
        }
        return new TrackedJob(
                text(request, "X-Request-Id"),
                number(request, "X-Lease", Require::nonNegative),
                number(request, "X-Job-Size", Require::nonNegative),
                null,
                number(request, "X-Holding-Cost", Require::nonNegative),
                null,
                null,
                jobClass == null ? null : TrackedJob.route(method, jobClass),
                number(request, "X-Job-Priority", Require::finite),
                number(request, "X-Job-Deadline", Require::nonNegative),
                client,
                null,
                null);
    }

    static Wait waits(HttpServletRequest request) {
        String value = text(request, WAIT);
        return value == null
                ? Wait.NONE
                : switch (value.toLowerCase(Locale.ROOT)) {
                    case "later" -> Wait.LATER;
                    case "now" -> Wait.NOW;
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

    private static @Nullable Double number(
            HttpServletRequest request, String header, ToDoubleBiFunction<String, Double> check) {
        String value = text(request, header);
        try {
            return value == null ? null : check.applyAsDouble(header, Double.parseDouble(value));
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
