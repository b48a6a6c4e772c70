package io.usher.proxy;

import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.AsyncLoadingCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.usher.catalog.ServingSystem;
import io.usher.live.job.Completion;
import io.usher.model.server.Server;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.slf4j.LoggerFactory;

/**
 * Finds the server behind an IP address, since nginx logs that even for a server that is given by host name. It never
 * waits for DNS.
 */
final class HostNameLookup {
    /** A name's addresses are looked up again this often, while they are in use. */
    private static final Duration REFRESH = Duration.ofSeconds(30);

    private static final Pattern IP_ADDRESS =
            Pattern.compile("\\[?(\\d+\\.\\d+\\.\\d+\\.\\d+|[\\p{XDigit}]*:[\\p{XDigit}:.]*)]?:(\\d+)");
    private static final Pattern HOST_NAME = Pattern.compile("(?:http://)?([^:\\[]*[A-Za-z][^:]*):(\\d+)/?");

    /** By system, the id of each server that has a host name, under each IP address and port that it stands for. */
    private final AsyncLoadingCache<ServingSystem, Map<InetSocketAddress, String>> systems =
            Caffeine.newBuilder().weakKeys().refreshAfterWrite(REFRESH).buildAsync(HostNameLookup::resolve);

    /** The same completion, with its server named as the system names it. */
    Completion named(Completion completion, ServingSystem system) {
        Matcher logged = IP_ADDRESS.matcher(requireNonNullElse(completion.server(), ""));
        if (!logged.matches()) {
            return completion;
        }
        Map<InetSocketAddress, String> known = systems.get(system).getNow(Map.of());
        String id = known.isEmpty()
                ? null
                : known.get(new InetSocketAddress(logged.group(1), Integer.parseInt(logged.group(2))));
        return id == null ? completion : completion.withServer(id);
    }

    private static Map<InetSocketAddress, String> resolve(ServingSystem system) {
        Map<InetSocketAddress, String> ids = new HashMap<>();
        for (Server server : system.definition().servers()) {
            Matcher address = HOST_NAME.matcher(requireNonNullElse(server.address(), ""));
            if (address.matches()) {
                try {
                    for (InetAddress ip : InetAddress.getAllByName(address.group(1))) {
                        ids.putIfAbsent(new InetSocketAddress(ip, Integer.parseInt(address.group(2))), server.id());
                    }
                } catch (UnknownHostException | IllegalArgumentException unresolved) {
                    LoggerFactory.getLogger(HostNameLookup.class)
                            .debug("Cannot resolve {}", server.address(), unresolved);
                }
            }
        }
        return ids;
    }
}
