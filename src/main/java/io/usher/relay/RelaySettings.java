package io.usher.relay;

import static java.util.Objects.requireNonNullElse;

import io.usher.model.server.Address;
import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import io.usher.relay.protocol.Protocol;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.convert.DurationUnit;

/**
 * The settings of one system's relay.
 *
 * @param listen host:port, unix:/path, or a port on loopback
 * @param socketGroup the group that may use its Unix socket
 * @param socketMode the mode of that socket, in octal
 * @param keepAlive whether connections to the servers are reused
 * @param behindProxy whether its clients are proxies; if not given, those with a private address are
 * @param clientHeader the header that names a request's client, in place of its address
 * @param timeout the longest that a request at a server may pass no byte either way
 * @param servers addresses that make a system which learns and holds, so that it needs no file
 * @param patience that of this system
 */
public record RelaySettings(
        @Nullable String listen,
        @Nullable String socketGroup,
        @Nullable String socketMode,
        @DefaultValue("http") Protocol protocol,
        @DefaultValue("false") boolean keepAlive,
        @Nullable Boolean behindProxy,
        @Nullable String clientHeader,

        // The proxy in front has timeouts of its own, and this must not cut a request that those allow.
        @DefaultValue("1h") @DurationUnit(ChronoUnit.SECONDS)
        Duration timeout,

        @DefaultValue List<String> servers,
        @DurationUnit(ChronoUnit.SECONDS) @Nullable Duration patience) {
    /** A relay is as open as its servers, so it does not follow the console onto other addresses. */
    public Address address() {
        return Address.toListenOn("listen", listen, "127.0.0.1");
    }

    int mode() {
        return mode("socket-mode", requireNonNullElse(socketMode, "0660"));
    }

    /**
     * Reads a socket's mode. YAML has turned an unquoted 0660 into 432 by then, and likewise the other usual modes. A
     * mode that lets the owner connect starts with 6 or 7, so the two cannot be confused.
     */
    public static int mode(String field, String text) {
        String digits = text.strip();
        if (digits.matches("0?[67][0-7]{2}")) {
            return Integer.parseInt(digits, 8);
        }
        if (digits.matches("384|416|432|436|438|448|488|504|509|511")) {
            return Integer.parseInt(digits);
        }
        throw new InvalidInputException(
                field, MessageText.quote(text) + " is not a socket's mode", "Give one such as 0660");
    }
}
