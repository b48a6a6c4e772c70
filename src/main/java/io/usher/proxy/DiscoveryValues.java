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
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.ResolverConfig;

/** What the templates need for a system that discovers its servers. */
final class DiscoveryValues {
    private DiscoveryValues() {}

    /** @param dnsServer null for the machine's own */
    static Map<String, Object> of(
            DiscoverySettings settings, @Nullable String dnsServer, ProxyConfigTemplate.Target target) {
        if (target == ProxyConfigTemplate.Target.ENVOY) {
            throw new InvalidInputException(
                    "discover",
                    "is not supported by Envoy's config",
                    "List the servers, or use nginx, HAProxy or Caddy");
        }
        boolean bySrv = settings.port() == null;
        String lookup = bySrv ? settings.dns() : settings.dns() + ":" + settings.port();
        InetSocketAddress resolver = dnsServer == null
                ? ResolverConfig.getCurrentConfig().server()
                : DnsDiscovery.address("dnsServer", dnsServer);
        Map<String, Object> values = new HashMap<>(Map.of(
                "dns",
                settings.dns(),
                "port",
                requireNonNullElse(settings.port(), 0),
                "bySrv",
                bySrv,
                "lookup",
                lookup,
                "pool",
                lookup,
                "fixedPool",
                false,
                "givenDns",
                dnsServer != null,
                "dnsServer",
                NetUtil.toSocketAddressString(resolver)));
        if (bySrv && target == ProxyConfigTemplate.Target.NGINX) {
            try (DnsDiscovery discovery = new DnsDiscovery(dnsServer)) {
                values.putAll(poolWithoutSrv(settings, discovery));
            }
        }
        return values;
    }

    /**
     * nginx cannot look up SRV records. It follows the service's plain name if that gives the same servers, as in
     * Kubernetes. Otherwise it gets today's list.
     */
    private static Map<String, Object> poolWithoutSrv(DiscoverySettings settings, DnsDiscovery discovery) {
        List<String> found = discovery.lookUp(settings);
        if (found.isEmpty()) {
            throw new InvalidInputException(
                    "discover",
                    "finds no SRV records here, and nginx cannot look them up for its own fallback",
                    "Give discover a port, or name a DNS server that has them with --dns-server");
        }
        String name = settings.dns().replaceFirst("^(_[^.]+\\.)+", "");
        int port = Integer.parseInt(found.get(0).replaceFirst(".*:", ""));
        return discovery.lookUp(new DiscoverySettings(name, port, null, null)).equals(found)
                ? Map.of("pool", name + ":" + port)
                : Map.of("pool", "usher_pool", "fixedPool", true, "found", found);
    }
}
