package io.usher.proxy;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.samskivert.mustache.Mustache;
import io.usher.api.AccessControl;
import io.usher.catalog.SystemName;
import io.usher.document.Resources;
import io.usher.model.server.Server;
import io.usher.model.system.DiscoverySettings;
import io.usher.model.system.HoldSettings;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.KebabCase;
import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Require;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A proxy's config for one system. Nothing goes into it that is not checked to be a name, an address or a path.
 *
 * @param listen where the proxy takes requests: a port, or host:port
 * @param usher host:port
 * @param script where HAProxy finds its Lua script
 * @param keepAlive whether connections to the servers are kept open between requests
 * @param dnsServer HOST:PORT, for a system that discovers its servers; null for the machine's own
 */
public record ProxyConfigTemplate(
        String name,
        SystemDefinition system,
        String listen,
        String usher,
        @Nullable String token,
        String script,
        boolean keepAlive,
        @Nullable String dnsServer) {
    private static final Pattern ADDRESS =
            Pattern.compile("(?:http://)?([A-Za-z0-9][A-Za-z0-9._-]*|\\[[\\p{XDigit}:]+]):(\\d{1,5})/?");
    private static final Pattern PLAIN = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]*");
    private static final Mustache.Compiler MUSTACHE =
            Mustache.compiler().withDelims("<< >>").escapeHTML(false);

    /** The servers that a proxy tries when the chosen one refuses the connection. */
    private static final int BACKUPS = 2;

    /**
     * A proxy waits this many seconds past the system's longest hold, so that it gives up only on an Usher that is
     * frozen.
     */
    private static final double GRACE = 0.5;

    /** No proxy takes a timeout of any length, and no client waits for more than a day. */
    private static final double LONGEST_WAIT = 86_400;

    /**
     * All that a frozen Usher can add to a new request. A job that is about to wait anyway can spare more for its
     * connection.
     */
    private static final int QUICK_MILLIS = 10;

    private static final int PATIENT_MILLIS = 250;

    /** nginx's connections, beside those of held jobs. */
    private static final int CONNECTIONS = 4096;

    public enum Target {
        NGINX("nginx.conf"),
        HAPROXY("haproxy.cfg"),
        HAPROXY_LUA("usher.lua"),
        CADDY("Caddyfile"),
        ENVOY("envoy.yaml");

        public final String file;

        Target(String file) {
            this.file = file;
        }

        @Override
        public String toString() {
            return KebabCase.of(this);
        }
    }

    private record Address(String host, int port) {
        static Address of(String field, @Nullable String text) {
            Matcher parts = ADDRESS.matcher(requireNonNullElse(text, ""));
            if (!parts.matches()) {
                throw new InvalidInputException(
                        field,
                        text == null ? "is missing" : MessageText.quote(text) + " is not a host and a port",
                        "Give one such as 10.0.0.1:8000");
            }
            return new Address(parts.group(1), Require.between(field, Integer.parseInt(parts.group(2)), 1, 65_534));
        }

        /** Without the brackets of an IPv6 address. */
        String bareHost() {
            return host.replaceAll("[\\[\\]]", "");
        }

        @Override
        public String toString() {
            return host + ":" + port;
        }
    }

    public String write(Target target) {
        SystemName.require(name);
        if (!script.matches("[A-Za-z0-9._/-]+")) {
            throw new InvalidInputException(
                    "script", MessageText.quote(script) + " has unusual characters", "Use letters, digits and . _ / -");
        }
        Address frontend = Address.of("listen", listen.contains(":") ? listen : "0.0.0.0:" + listen);
        Address sidecar = Address.of("usher", usher);
        DiscoverySettings discover = system.discover();
        List<Address> addresses = IntStream.range(
                        0, discover == null ? system.servers().size() : 0)
                .mapToObj(i -> Address.of(
                        "servers[" + i + "].address", system.server(i).address()))
                .toList();
        // A proxy routes by address, so of two servers with the same one it needs only the first.
        Set<@Nullable String> seen = new HashSet<>();
        List<Integer> listed = IntStream.range(0, addresses.size())
                .filter(i -> seen.add(system.server(i).address()))
                .boxed()
                .toList();
        HoldSettings hold = system.hold();
        Map<String, Object> values = new HashMap<>(Map.of(
                "name",
                name,
                "listen",
                frontend,
                "listenHost",
                frontend.host,
                "listenPort",
                frontend.port,
                "relayPort",
                frontend.port + 1,
                "usher",
                sidecar,
                "usherHost",
                sidecar.host,
                "usherPort",
                sidecar.port,
                "script",
                script));
        values.putAll(Map.of(
                "token",
                token == null ? "" : AccessControl.checked("token", token),
                "hasToken",
                token != null,
                "learn",
                system.learn(),
                "hold",
                hold != null,
                "questions",
                questions(hold),
                "connections",
                CONNECTIONS + (hold == null ? 0 : 2 * hold.maxJobs()),
                "keepAlive",
                keepAlive,
                "servers",
                listed.stream().map(i -> server(i, addresses)).toList()));
        values.put("discover", discover == null ? false : DiscoveryValues.of(discover, dnsServer, target));
        return MUSTACHE.compile(Resources.text(ProxyConfigTemplate.class, target.file))
                .execute(values);
    }

    /** The calls that a proxy makes to Usher: a quick one and, on a system that holds, one that waits. */
    private static List<Map<String, Object>> questions(@Nullable HoldSettings hold) {
        Map<String, Object> quick = Map.of(
                "waits",
                false,
                "mayBeToldToWait",
                hold != null,
                "patience",
                "later",
                "connectMillis",
                QUICK_MILLIS,
                "replyMillis",
                QUICK_MILLIS);
        return hold == null
                ? List.of(quick)
                : List.of(
                        quick,
                        Map.of(
                                "waits",
                                true,
                                "mayBeToldToWait",
                                false,
                                "patience",
                                "now",
                                "connectMillis",
                                PATIENT_MILLIS,
                                "replyMillis",
                                (long) (1000 * Math.min(LONGEST_WAIT, hold.max() + GRACE))));
    }

    /** A server goes by its id if that is plain, and otherwise by its address. */
    private Map<String, Object> server(int index, List<Address> addresses) {
        Server server = system.server(index);
        Address address = addresses.get(index);
        List<Address> backups = IntStream.range(1, Math.min(addresses.size(), BACKUPS + 1))
                .mapToObj(step -> addresses.get((index + step) % addresses.size()))
                .toList();
        double most =
                system.servers().stream().mapToDouble(Server::capacity).max().orElseThrow();
        return Map.of(
                "n",
                index + 1,
                "key",
                requireNonNull(server.address()),
                "id",
                PLAIN.matcher(server.id()).matches()
                        ? server.id()
                        : address.toString().replaceAll("[\\[\\]]", ""),
                "address",
                address,
                "host",
                address.bareHost(),
                "port",
                address.port,
                "weight",
                system.equalCapacities() ? 1 : Math.max(1, Math.round(100 * server.capacity() / most)),
                "backups",
                backups);
    }
}
