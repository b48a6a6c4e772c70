package io.usher.model.server;

import static java.util.Objects.requireNonNullElse;

import io.netty.util.NetUtil;
import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Require;
import java.net.InetAddress;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Where something listens. It holds no character that means anything in a proxy's config. */
public sealed interface Address {
    /** @param host a name, or an IP address without brackets */
    record Tcp(String host, int port) implements Address {
        private static final Pattern TEXT =
                Pattern.compile("(?:http://)?(?:([A-Za-z0-9][A-Za-z0-9._-]*)|\\[([\\p{XDigit}:.]+)]):(\\d{1,5})/?");
        private static final Set<String> OWN_HOSTS = Set.of("localhost", "127.0.0.1", "0.0.0.0", "::");

        /** Null if its host is a name. This looks nothing up. */
        public @Nullable InetAddress ip() {
            return NetUtil.createInetAddressFromIpAddressString(host);
        }

        public String bracketedHost() {
            return host.contains(":") ? "[" + host + "]" : host;
        }

        @Override
        public String toString() {
            return bracketedHost() + ":" + port;
        }
    }

    record Unix(String path) implements Address {
        /** The system takes paths of little over 100 bytes. Puma writes two more slashes. */
        private static final Pattern TEXT = Pattern.compile("unix:(?://)?(/[A-Za-z0-9._@+/-]{1,105})");

        @Override
        public String toString() {
            return "unix:" + path;
        }
    }

    /** Whether a connection from this machine to this address plainly comes to one that listens on the other. */
    default boolean reaches(Address listener) {
        return equals(listener)
                || (this instanceof Tcp from
                        && listener instanceof Tcp to
                        && from.port == to.port
                        && Tcp.OWN_HOSTS.contains(from.host)
                        && Tcp.OWN_HOSTS.contains(to.host));
    }

    /** Reads host:port or unix:/path, and gives nothing for any other text. */
    static Optional<Address> parse(@Nullable String text) {
        String given = requireNonNullElse(text, "").strip();
        Matcher tcp = Tcp.TEXT.matcher(given);
        if (tcp.matches()) {
            return Optional.of(new Tcp(requireNonNullElse(tcp.group(1), tcp.group(2)), Integer.parseInt(tcp.group(3))));
        }
        Matcher unix = Unix.TEXT.matcher(given);
        return unix.matches() ? Optional.of(new Unix(unix.group(1))) : Optional.empty();
    }

    /** Reads host:port or unix:/path, and refuses any other text. */
    static Address of(String field, @Nullable String text) {
        Address address = parse(text).orElseThrow(() -> refusal(field, text));
        if (address instanceof Tcp tcp) {
            Require.between(field, tcp.port, 1, 65_535);
        }
        return address;
    }

    private static InvalidInputException refusal(String field, @Nullable String text) {
        String given = requireNonNullElse(text, "").strip();
        if (given.startsWith("unix:")) {
            return new InvalidInputException(
                    field,
                    MessageText.quote(given) + " is not the path of a socket",
                    "Give a whole path such as unix:/run/app.sock, of up to 106 letters, digits and . _ @ + / -");
        }
        return new InvalidInputException(
                field,
                text == null ? "is missing" : MessageText.quote(text) + " is not an address",
                given.startsWith("https:")
                        ? "Usher speaks no TLS to a server, so give the host and port of its plain HTTP"
                        : "Give one such as 10.0.0.1:8000 or unix:/run/app.sock");
    }

    /** Reads an address to listen on, where a port by itself stands for that port on this host. */
    static Address toListenOn(String field, @Nullable String text, String host) {
        Matcher port = Pattern.compile("\\s*:?(\\d{1,5})\\s*").matcher(requireNonNullElse(text, ""));
        return port.matches()
                ? new Tcp(host, Require.between(field, Integer.parseInt(port.group(1)), 1, 65_535))
                : of(field, text);
    }
}
