package io.usher.relay;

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
 * @param listen host:port, unix:/path, or a port on the service's own address
 * @param keepAlive whether connections to the servers are reused
 * @param behindProxy whether its clients are proxies; if not given, each request shows that
 * @param clientHeader the header that names a request's client, in place of its address
 * @param timeout the longest that a request at a server may pass no byte either way
 * @param servers addresses that make a system which learns and holds, so that it needs no file
 * @param patience that of this system
 */
public record RelaySettings(
        @Nullable String listen,
        @DefaultValue("http") Protocol protocol,
        @DefaultValue("false") boolean keepAlive,
        @Nullable Boolean behindProxy,
        @Nullable String clientHeader,

        // The proxy in front has timeouts of its own, and this must not cut a request that those allow.
        @DefaultValue("1h") @DurationUnit(ChronoUnit.SECONDS)
        Duration timeout,

        @DefaultValue List<String> servers,
        @DurationUnit(ChronoUnit.SECONDS) @Nullable Duration patience) {}
