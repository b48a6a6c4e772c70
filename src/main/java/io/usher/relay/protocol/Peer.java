package io.usher.relay.protocol;

import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.util.AsciiString;
import io.netty.util.NetUtil;
import io.usher.live.job.ClientName;
import java.net.InetAddress;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Whoever has connected to a relay.
 *
 * @param address null on a Unix socket
 * @param proxy whether it is a proxy, or null if each request has to show that
 * @param clientHeader the header that names a request's client, or null if its address does
 */
public record Peer(
        @Nullable InetAddress address,
        @Nullable Boolean proxy,
        @Nullable String clientHeader) {
    private static final List<AsciiString> PROXY_HEADERS = Stream.of(
                    "x-forwarded-for", "x-forwarded-proto", "x-forwarded-host", "x-real-ip", "forwarded", "via")
            .map(AsciiString::cached)
            .toList();

    /**
     * Anyone can send a proxy's headers, so they count only from a private address. nginx sets none unless it is told
     * to, but it then speaks HTTP/1.0, as no browser does.
     */
    boolean proxied(HttpRequest request) {
        if (proxy != null) {
            return proxy;
        }
        return address == null
                || (isPrivate(address)
                        && (request.protocolVersion().equals(HttpVersion.HTTP_1_0) || hasProxyHeader(request)));
    }

    private static boolean hasProxyHeader(HttpRequest request) {
        for (AsciiString name : PROXY_HEADERS) {
            if (request.headers().contains(name)) {
                return true;
            }
        }
        return false;
    }

    /** Java does not count fc00::/7, or the 100.64.0.0/10 of many clusters. */
    private static boolean isPrivate(InetAddress address) {
        if (address.isLoopbackAddress() || address.isSiteLocalAddress() || address.isLinkLocalAddress()) {
            return true;
        }
        byte[] bytes = address.getAddress();
        return bytes.length == 4 ? bytes[0] == 100 && (bytes[1] & 0xC0) == 64 : (bytes[0] & 0xFE) == 0xFC;
    }

    /** A proxy that adds no X-Forwarded-For leaves its clients without a name. */
    @Nullable
    String client(HttpHeaders headers, boolean proxied) {
        String named = clientHeader == null ? null : lastEntry(headers, clientHeader);
        return named != null ? named : proxied ? lastEntry(headers, "x-forwarded-for") : name();
    }

    private static @Nullable String lastEntry(HttpHeaders headers, String name) {
        List<String> lines = headers.getAll(name);
        return lines.isEmpty() ? null : ClientName.inHeader(lines.get(lines.size() - 1));
    }

    /** As it stands in X-Forwarded-For. */
    String name() {
        return address == null ? "unknown" : NetUtil.toAddressString(address);
    }
}
