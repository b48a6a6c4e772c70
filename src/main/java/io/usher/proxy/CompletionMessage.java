package io.usher.proxy;

import static java.util.Objects.requireNonNullElse;

import io.netty.util.NetUtil;
import io.usher.document.JacksonMappers;
import io.usher.live.job.Completion;
import io.usher.model.text.AttemptList;
import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Require;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.apache.commons.lang3.math.NumberUtils;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.ObjectReader;

/**
 * A completion as a proxy logs it. Beside the fields of a completion it may have {@code status}, an HTTP status that
 * stands for the outcome, and HAProxy's {@code retries} and {@code ended}. nginx lists every attempt in a field, and
 * Caddy can log only response headers.
 */
record CompletionMessage(
        String system, Completion completion, @Nullable String token) {
    /** Proxies round durations to milliseconds, so under this Usher's own clock is better. */
    private static final double SHORTEST_DURATION = 0.02;

    private static final ObjectReader READER =
            JacksonMappers.JSON.reader().without(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

    /** The entries in a datagram: one object or a list, after any syslog prefix. */
    static List<JsonNode> entries(byte[] bytes, int length) {
        int brace = 0;
        while (brace < length && bytes[brace] != '{') {
            brace++;
        }
        int before = brace - 1;
        while (before >= 0 && Character.isWhitespace(bytes[before])) {
            before--;
        }
        int start = before >= 0 && bytes[before] == '[' ? before : brace;
        try (JsonParser parser = JacksonMappers.JSON.createParser(bytes, start, length - start)) {
            JsonNode root = parser.nextToken() == null ? null : READER.readTree(parser);
            if (root == null) {
                throw new InvalidInputException("", "it holds no JSON object", "Send a completion with its system");
            }
            return root.isArray() ? root.valueStream().toList() : List.of(root);
        } catch (JacksonException broken) {
            throw new InvalidInputException("", "its JSON is broken", "Check the proxy's log format");
        }
    }

    static CompletionMessage of(JsonNode line) {
        JsonNode headers = line.path("resp_headers");
        if (headers.isObject()) {
            String[] job = headers.path("X-Usher-Job").path(0).asString("").split(" ", 2);
            return new CompletionMessage(
                    job[0],
                    new Completion(
                            job.length < 2 ? null : job[1],
                            last(headers.path("X-Usher-Server").path(0)),
                            outcome(line),
                            null,
                            !headers.has("X-Usher-Fallback"),
                            status(line),
                            headers.has("X-Usher-Fallback")),
                    text(line.path("user_id")));
        }
        Completion completion = new Completion(
                text(line.path("id")),
                bracketed(last(line.path("server"))),
                outcome(line),
                duration(line),
                retried(line),
                status(line),
                bypassed(line));
        return new CompletionMessage(
                Require.present("system", text(line.path("system"))), completion, text(line.path("token")));
    }

    /** A proxy logs the address that Usher named as {@code picked}. One whose client left first used no server. */
    private static @Nullable Boolean bypassed(JsonNode line) {
        if (line.has("picked")) {
            String server = text(line.path("server"));
            return text(line.path("picked")) == null && server != null && !server.equals("<NOSRV>");
        }
        return line.path("bypassed").isBoolean() ? line.path("bypassed").asBoolean() : null;
    }

    /** A proxy that gave up on Usher also ends up elsewhere, through no fault of the chosen server. */
    private static boolean retried(JsonNode line) {
        if (!line.has("status")) {
            return line.path("retried").asBoolean(true);
        }
        return line.path("server").asString("").contains(", ")
                || !line.path("retries").asString("0").equals("0");
    }

    private static Completion.Result outcome(JsonNode line) {
        String stated = text(line.path("outcome"));
        if (stated != null) {
            return Stream.of(Completion.Result.values())
                    .filter(outcome -> outcome.name().equalsIgnoreCase(stated))
                    .findFirst()
                    .orElseThrow(() -> new InvalidInputException(
                            "outcome",
                            MessageText.quote(stated) + " is not known",
                            "Use ok, failed, aborted or refused"));
        }
        Completion.Result byStatus = Completion.Result.of(requireNonNullElse(status(line), 200));
        // HAProxy's first letter tells who ended the session: the client or the server, in lower case by a timeout.
        String ended = line.path("ended").asString("").toUpperCase(Locale.ROOT);
        boolean cutShort = ended.startsWith("S") || cutShort(line);
        return ended.startsWith("C") || (cutShort && byStatus == Completion.Result.OK)
                ? Completion.Result.ABORTED
                : byStatus;
    }

    /**
     * Whether a reply's body was cut short, as far as nginx or Caddy can tell. nginx leaves a request incomplete when
     * the client goes. A server that goes leaves a body shorter than its stated length, and no trace if it stated none.
     */
    private static boolean cutShort(JsonNode line) {
        if (line.has("complete") && text(line.path("complete")) == null) {
            return true;
        }
        JsonNode headers = line.path("resp_headers");
        double length =
                number(text(headers.isObject() ? headers.path("Content-Length").path(0) : line.path("length")));
        double received = number(last(line.path(headers.isObject() ? "size" : "received")));
        // The reply to a HEAD request has a length and no body.
        return received > 0 && received < length;
    }

    private static @Nullable Integer status(JsonNode line) {
        return line.has("status") ? line.path("status").asInt(200) : null;
    }

    private static @Nullable Double duration(JsonNode line) {
        JsonNode duration = line.path("duration");
        double seconds =
                duration.isNumber() || duration.isMissingNode() ? duration.asDouble(-1) : number(last(duration));
        return seconds >= (line.has("status") ? SHORTEST_DURATION : 0) ? seconds : null;
    }

    /** It is -1 if the field holds no number. A missing one is common, so it is spared the parser's exception. */
    private static double number(@Nullable String text) {
        return text == null ? -1 : NumberUtils.toDouble(text, -1);
    }

    private static @Nullable String text(JsonNode node) {
        String text = node.isValueNode() && !node.isNull() ? node.asString().strip() : "";
        return text.isEmpty() || text.equals("-") ? null : text;
    }

    /** HAProxy writes ::1:80 for [::1]:80. */
    private static @Nullable String bracketed(@Nullable String server) {
        int port = server == null ? -1 : server.lastIndexOf(':');
        return server != null
                        && port > server.indexOf(':')
                        && NetUtil.isValidIpV6Address(server.substring(0, port))
                        && !server.startsWith("[")
                ? "[" + server.substring(0, port) + "]" + server.substring(port)
                : server;
    }

    private static @Nullable String last(JsonNode node) {
        String text = text(node);
        return text == null ? null : AttemptList.last(text);
    }
}
