package io.usher.proxy;

import com.samskivert.mustache.Mustache;
import io.usher.api.AccessControl;
import io.usher.catalog.SystemName;
import io.usher.document.Resources;
import io.usher.model.server.Address;
import io.usher.model.system.DiscoverySettings;
import io.usher.model.system.HoldSettings;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.KebabCase;
import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Require;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.commons.lang3.SystemUtils;
import org.jspecify.annotations.Nullable;

/**
 * A proxy's config for one system. Nothing goes into it that is not checked to be a name, an address or a path.
 *
 * @param listen where the proxy takes requests: a port, or an address
 * @param usher host:port
 * @param script where HAProxy finds its Lua script
 * @param keepAlive whether connections to the servers are kept open between requests
 * @param clientHeader the header that names a request's client, or null if its address does
 * @param dnsServer HOST:PORT, for a system that discovers its servers; null for the machine's own
 * @param inner where the inner server of a whole nginx config listens; null for the default
 * @param warnings takes a sentence on anything that may not work where the proxy runs
 */
public record ProxyConfigTemplate(
        String name,
        SystemDefinition system,
        String listen,
        String usher,
        @Nullable String token,
        String script,
        boolean keepAlive,
        @Nullable String clientHeader,
        @Nullable String dnsServer,
        @Nullable String inner,
        Consumer<String> warnings) {
    private static final Mustache.Compiler MUSTACHE =
            Mustache.compiler().withDelims("<< >>").escapeHTML(false);

    /** Few servers listen on this loopback address, as some do on 127.0.0.2. */
    private static final String INNER_HOST = "127.0.80.1";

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

    /** The requests that nginx has room for, beside the held ones. */
    private static final int REQUESTS = 2048;

    /** A request has a connection from its client, both ends of one to the inner server, and one from there. */
    private static final int CONNECTIONS_EACH = 4;

    /** nginx's own default for the wait for a server. */
    private static final long SERVER_SECONDS = 60;

    public enum Target {
        NGINX("nginx.conf"),
        HAPROXY("haproxy.cfg"),
        HAPROXY_LUA("usher.lua"),
        CADDY("Caddyfile");

        public final String file;

        Target(String file) {
            this.file = file;
        }

        /** An address as this proxy writes it. */
        String spell(Address address) {
            if (address instanceof Address.Tcp tcp) {
                return tcp.toString();
            }
            String path = ((Address.Unix) address).path();
            return switch (this) {
                case NGINX -> "unix:" + path;
                case HAPROXY, HAPROXY_LUA -> "unix@" + path;
                case CADDY -> "unix/" + path;
            };
        }

        @Override
        public String toString() {
            return KebabCase.of(this);
        }
    }

    /** A whole config. */
    public String write(Target target) {
        Address front = Address.toListenOn("listen", listen, "0.0.0.0");
        Map<String, Object> values = values(target);
        values.put("listen", target.spell(front));
        if (target == Target.CADDY) {
            values.put("listenHost", front instanceof Address.Tcp tcp ? tcp.bracketedHost() : target.spell(front));
            values.put("listenPort", front instanceof Address.Tcp tcp ? tcp.port() : 80);
        } else if (target == Target.NGINX) {
            HoldSettings hold = system.hold();
            values.put("front", true);
            values.put("connections", CONNECTIONS_EACH * (REQUESTS + (hold == null ? 0 : hold.maxJobs())));
            values.put("frontSeconds", SERVER_SECONDS + (hold == null ? 0 : (long) Math.min(LONGEST_WAIT, hold.max())));
            values.put("include", include(innerAddress(front), values).indent(2).replaceAll("(?m)^ +$", ""));
        }
        return render(target.file, values);
    }

    /** What an nginx that exists includes in its http block. */
    public String writeInclude() {
        return include(Address.toListenOn("listen", listen, "127.0.0.1"), values(Target.NGINX));
    }

    private static String include(Address address, Map<String, Object> values) {
        values.put("inner", address);
        return render("nginx-include.conf", values);
    }

    private static String render(String file, Map<String, Object> values) {
        return MUSTACHE.compile(Resources.text(ProxyConfigTemplate.class, file)).execute(values);
    }

    /**
     * A socket file that a killed nginx leaves would keep it from starting, and another port may be taken. Linux has
     * many loopback addresses, so there the front's own port serves.
     */
    private Address innerAddress(Address front) {
        if (inner != null) {
            Address given = Address.toListenOn("inner", inner, "127.0.0.1");
            if (given.reaches(front)) {
                throw new InvalidInputException("inner", "is where nginx listens for clients", "Give another address");
            }
            return given;
        }
        if (!(front instanceof Address.Tcp tcp)) {
            return Address.of("listen", front + ".inner");
        }
        return SystemUtils.IS_OS_LINUX
                ? new Address.Tcp(INNER_HOST, tcp.port())
                : Address.of("listen", "127.0.0.1:" + (tcp.port() + 1));
    }

    private Map<String, Object> values(Target target) {
        SystemName.require(name);
        if (!script.matches("[A-Za-z0-9._/-]+")) {
            throw new InvalidInputException(
                    "script", MessageText.quote(script) + " has unusual characters", "Use letters, digits and . _ / -");
        }
        if (!(Address.of("usher", usher) instanceof Address.Tcp sidecar)) {
            throw new InvalidInputException(
                    "usher", "cannot be a socket, since completions go over UDP", "Give one such as 127.0.0.1:8080");
        }
        Map<String, Object> values = new HashMap<>();
        values.put("name", name);
        values.put("prefix", prefix());
        values.put("pool", prefix() + "pool");
        values.put("usher", sidecar);
        values.put("script", script);
        values.put("token", token == null ? "" : AccessControl.checked("token", token));
        values.put("hasToken", token != null);
        values.put("learn", system.learn());
        values.put("hold", system.hold() != null);
        values.put("questions", questions(system.hold()));
        values.put("keepAlive", keepAlive);
        values.put("front", false);
        String header = clientHeader == null ? "" : Require.header("client-header", clientHeader);
        values.put("hasClientHeader", clientHeader != null);
        values.put("clientHeader", header);
        values.put("clientVariable", "$http_" + header.toLowerCase(Locale.ROOT).replace('-', '_'));
        values.putAll(ServerValues.of(system, target));
        DiscoverySettings discover = system.discover();
        values.put("discover", discover != null);
        if (discover != null) {
            values.putAll(DiscoveryValues.of(discover, dnsServer, target, warnings));
        }
        return values;
    }

    /** nginx ignores case in the names of upstreams, and two systems must never share one. */
    private String prefix() {
        return "usher_" + name.replaceAll("[A-Z]", "+$0") + "_";
    }

    /** The calls that a proxy makes to Usher: a quick one and, on a system that holds, one that waits. */
    private static List<Map<String, Object>> questions(@Nullable HoldSettings hold) {
        Map<String, Object> quick = Map.of(
                "waits",
                false,
                "mayBeToldToWait",
                hold != null,
                "when",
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
                                "when",
                                "now",
                                "connectMillis",
                                PATIENT_MILLIS,
                                "replyMillis",
                                (long) (1000 * Math.min(LONGEST_WAIT, hold.max() + GRACE))));
    }
}
