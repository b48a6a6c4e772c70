package io.usher.proxy;

import static java.util.Objects.requireNonNull;

import io.usher.model.server.Address;
import io.usher.model.server.Server;
import io.usher.model.system.SystemDefinition;
import io.usher.model.validation.Limits;
import io.usher.proxy.ProxyConfigTemplate.Target;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** What the templates need of a system's listed servers. */
final class ServerValues {
    private static final Pattern PLAIN = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]*");

    /**
     * The most servers that a proxy tries after the chosen one. They are spread over the list, since neighbours often
     * share a host.
     */
    private static final int BACKUPS = Limits.TRIES - 1;

    private record Listed(int number, Server server, Address address) {}

    private ServerValues() {}

    static Map<String, Object> of(SystemDefinition system, Target target) {
        List<Listed> listed = new ArrayList<>();
        Set<String> seen = new HashSet<>();
        for (int i = 0; system.discover() == null && i < system.servers().size(); i++) {
            Server server = system.server(i);
            Address address = Address.of("servers[" + i + "].address", server.address());
            // A proxy routes by address, so of two servers with the same one it needs only the first.
            if (seen.add(requireNonNull(server.address()))) {
                listed.add(new Listed(i + 1, server, address));
            }
        }
        int backups = listed.isEmpty() ? BACKUPS : Math.min(BACKUPS, listed.size() - 1);
        double most = listed.stream()
                .mapToDouble(each -> each.server.capacity())
                .max()
                .orElse(1);
        List<Map<String, Object>> servers = new ArrayList<>();
        for (Listed each : listed) {
            int place = servers.size();
            servers.add(Map.of(
                    "n",
                    each.number,
                    "key",
                    requireNonNull(each.server.address()),
                    "id",
                    id(each),
                    "address",
                    target.spell(each.address),
                    "dialed",
                    each.address instanceof Address.Unix unix ? unix.path() : each.address,
                    "weight",
                    system.equalCapacities() ? 1 : Math.max(1, Math.round(100 * each.server.capacity() / most)),
                    "backups",
                    IntStream.rangeClosed(1, backups)
                            .mapToObj(
                                    step -> listed.get((place + step * listed.size() / (backups + 1)) % listed.size()))
                            .map(backup -> Map.of("address", target.spell(backup.address)))
                            .toList()));
        }
        return Map.of("servers", servers, "retries", Math.max(2, backups));
    }

    /** A server goes by its id if that is plain, and otherwise by its address. */
    private static String id(Listed each) {
        return PLAIN.matcher(each.server.id()).matches()
                ? each.server.id()
                : each.address.toString().replaceAll("[\\[\\]]", "").replaceAll("[^\\w.:-]", "_");
    }
}
