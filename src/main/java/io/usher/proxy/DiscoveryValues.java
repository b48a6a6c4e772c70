package io.usher.proxy;

import static java.util.Objects.requireNonNullElse;

import io.netty.util.NetUtil;
import io.usher.fleet.DnsDiscovery;
import io.usher.model.system.DiscoverySettings;
import io.usher.model.validation.InvalidInputException;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.ResolverConfig;

/** What the templates need for a system that discovers its servers. */
final class DiscoveryValues {
    private DiscoveryValues() {}

    /** @param dnsServer null for the machine's own */
    static Map<String, Object> of(
            DiscoverySettings given,
            @Nullable String dnsServer,
            ProxyConfigTemplate.Target target,
            Consumer<String> warnings) {
        try (DnsDiscovery discovery = new DnsDiscovery(dnsServer)) {
            // nginx and HAProxy know nothing of search domains.
            DnsDiscovery.Answer answer = discovery.lookUp(given);
            if (answer.fullName() == null && target != ProxyConfigTemplate.Target.HAPROXY_LUA) {
                warnings.accept(
                        given.dns()
                                + " has no records here, so it is printed as it is. nginx and HAProxy ignore search domains, so it must be the name in full, such as web.shop.svc.cluster.local.");
            }
            DiscoverySettings settings =
                    new DiscoverySettings(requireNonNullElse(answer.fullName(), given.dns()), given.port(), null, null);
            List<String> found = answer.addresses();
            Map<String, Object> values = values(settings, dnsServer);
            values.put("ipv6", !found.isEmpty() && found.stream().allMatch(address -> address.startsWith("[")));
            if (settings.port() != null) {
                values.put("pool", settings.dns() + ":" + settings.port());
            } else if (target == ProxyConfigTemplate.Target.NGINX) {
                values.putAll(poolWithoutSrv(settings, found, discovery));
            }
            return values;
        }
    }

    private static Map<String, Object> values(DiscoverySettings settings, @Nullable String dnsServer) {
        String lookup = settings.port() == null ? settings.dns() : settings.dns() + ":" + settings.port();
        InetSocketAddress resolver = dnsServer == null
                ? ResolverConfig.getCurrentConfig().server()
                : DnsDiscovery.address("dnsServer", dnsServer);
        Map<String, Object> values = new HashMap<>();
        values.put("dns", settings.dns());
        values.put("port", requireNonNullElse(settings.port(), 0));
        values.put("bySrv", settings.port() == null);
        values.put("lookup", lookup);
        values.put("fixedPool", false);
        values.put("givenDns", dnsServer != null);
        values.put("dnsServer", NetUtil.toSocketAddressString(resolver));
        return values;
    }

    /**
     * nginx cannot look up SRV records. It follows the service's plain name if that gives the same servers, as in
     * Kubernetes. Otherwise it gets today's list.
     */
    private static Map<String, Object> poolWithoutSrv(
            DiscoverySettings settings, List<String> found, DnsDiscovery discovery) {
        if (found.isEmpty()) {
            throw new InvalidInputException(
                    "discover",
                    "finds no SRV records here, and nginx cannot look them up for its own fallback",
                    "Give discover a port, or name a DNS server that has them with --dns-server");
        }
        String name = settings.dns().replaceFirst("^(_[^.]+\\.)+", "");
        int port = Integer.parseInt(found.get(0).replaceFirst(".*:", ""));
        return discovery
                        .lookUp(new DiscoverySettings(name, port, null, null))
                        .addresses()
                        .equals(found)
                ? Map.of("pool", name + ":" + port)
                : Map.of("fixedPool", true, "found", found);
    }
}
