package io.usher.proxy;

import com.github.benmanes.caffeine.cache.AsyncLoadingCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.usher.catalog.ServingSystem;
import io.usher.live.job.Completion;
import io.usher.model.server.Address;
import io.usher.model.server.Server;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Finds the server behind an IP address, since nginx logs that even for a server that is given by host name. It never
 * waits for DNS.
 */
final class HostNameLookup {
    /** A name's addresses are looked up again this often, while they are in use. */
    private static final Duration REFRESH = Duration.ofSeconds(30);

    /** By system, the id of each server that has a host name, under each IP address and port that it stands for. */
    private final AsyncLoadingCache<ServingSystem, Map<Endpoint, String>> systems =
            Caffeine.newBuilder().weakKeys().refreshAfterWrite(REFRESH).buildAsync(HostNameLookup::resolve);

    private record Endpoint(@Nullable InetAddress ip, int port) {}

    /** The same completion, with its server named as the system names it. */
    Completion named(Completion completion, ServingSystem system) {
        Map<Endpoint, String> known = systems.get(system).getNow(Map.of());
        String id = known.isEmpty() || !(Address.parse(completion.server()).orElse(null) instanceof Address.Tcp logged)
                ? null
                : known.get(new Endpoint(logged.ip(), logged.port()));
        return id == null ? completion : completion.withServer(id);
    }

    private static Map<Endpoint, String> resolve(ServingSystem system) {
        Map<Endpoint, String> ids = new HashMap<>();
        for (Server server : system.definition().servers()) {
            if (Address.parse(server.address()).orElse(null) instanceof Address.Tcp named && named.ip() == null) {
                try {
                    for (InetAddress ip : InetAddress.getAllByName(named.host())) {
                        ids.putIfAbsent(new Endpoint(ip, named.port()), server.id());
                    }
                } catch (UnknownHostException unresolved) {
                    LoggerFactory.getLogger(HostNameLookup.class)
                            .debug("Cannot resolve {}", server.address(), unresolved);
                }
            }
        }
        return ids;
    }
}
