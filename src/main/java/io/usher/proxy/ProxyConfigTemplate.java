package io.usher.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.usher.api.AccessControl;
import io.usher.catalog.SystemName;
import io.usher.model.server.Server;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.KebabCase;
import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Require;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.text.StringSubstitutor;
import org.jspecify.annotations.Nullable;

/**
 * A proxy's config for one system. Nothing goes into it that is not checked to be a name, an address or a path.
 *
 * @param listen where the proxy takes requests: a port, or host:port
 * @param usher host:port
 * @param script where HAProxy finds its Lua script
 */
public record ProxyConfigTemplate(
        String name,
        SystemDefinition system,
        String listen,
        String usher,
        @Nullable String token,
        String script) {
    private static final Pattern ADDRESS =
            Pattern.compile("(?:http://)?([A-Za-z0-9][A-Za-z0-9._-]*|\\[[\\p{XDigit}:]+]):(\\d{1,5})/?");
    private static final Pattern PLAIN = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]*");
    private static final Pattern BLOCK = Pattern.compile("(?s)<<(each|if token|if learn)>>\n(.*?)<<end>>\n");

    /** The servers that a proxy tries when the chosen one refuses the connection. */
    private static final int BACKUPS = 2;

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
        List<Address> addresses = IntStream.range(0, system.servers().size())
                .mapToObj(i -> Address.of(
                        "servers[" + i + "].address", system.server(i).address()))
                .toList();
        Map<String, Object> values = Map.of(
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
                script,
                "token",
                token == null ? "" : AccessControl.checked("token", token));
        return fill(
                BLOCK.matcher(template(target))
                        .replaceAll(block -> Matcher.quoteReplacement(
                                switch (block.group(1)) {
                                    case "each" ->
                                        IntStream.range(0, addresses.size())
                                                .mapToObj(i -> fill(block.group(2), server(i, addresses)))
                                                .collect(Collectors.joining());
                                    case "if token" -> token == null ? "" : block.group(2);
                                    default -> system.learn() ? block.group(2) : "";
                                })),
                values);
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
                address.host.replaceAll("[\\[\\]]", ""),
                "port",
                address.port,
                "weight",
                system.equalCapacities() ? 1 : Math.max(1, Math.round(100 * server.capacity() / most)),
                "backups",
                backups.stream().map(backup -> " " + backup).collect(Collectors.joining()),
                "backupServers",
                backups.stream().map(backup -> " server " + backup + " backup;").collect(Collectors.joining()));
    }

    private static String fill(String text, Map<String, Object> values) {
        return StringSubstitutor.replace(text, values, "<<", ">>");
    }

    private static String template(Target target) {
        try (InputStream in = requireNonNull(ProxyConfigTemplate.class.getResourceAsStream(target.file))) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
    }
}
