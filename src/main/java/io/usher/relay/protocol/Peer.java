package io.usher.relay.protocol;

import io.netty.handler.codec.http.HttpRequest;
import io.netty.util.NetUtil;
import io.usher.live.job.ClientName;
import io.usher.live.job.ForwardedFor;
import java.net.InetAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Whoever has connected to a relay.
 *
 * @param address null on a Unix socket
 * @param proxy whether it is a proxy, and not the client itself
 * @param clientHeader the header that names a request's client, or null if its address does
 */
public record Peer(
        @Nullable InetAddress address,
        boolean proxy,
        @Nullable String clientHeader,
        ForwardedFor forwardedFor) {
    @Nullable
    String client(HttpRequest request) {
        String named = clientHeader == null ? null : lastEntry(request, clientHeader);
        if (named != null) {
            return named;
        }
        return proxy ? forwardedFor.client(address, lastEntry(request, "x-forwarded-for"), request.uri()) : name();
    }

    private static @Nullable String lastEntry(HttpRequest request, String header) {
        List<String> lines = request.headers().getAll(header);
        return lines.isEmpty() ? null : ClientName.inHeader(lines.get(lines.size() - 1));
    }

    /** As it stands in X-Forwarded-For. */
    String name() {
        return address == null ? "unknown" : NetUtil.toAddressString(address);
    }
}
