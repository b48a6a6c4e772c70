package io.usher.fleet;

import static io.usher.testing.SystemStates.total;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import demo.Backend;
import io.usher.model.system.DiscoverySettings;
import io.usher.model.system.SystemDefinition;
import io.usher.proxy.ProxyConfigTemplate;
import io.usher.testing.ApiClient;
import io.usher.testing.BackgroundRequests;
import io.usher.testing.ChildProcess;
import io.usher.testing.ExternalTools;
import io.usher.testing.RunningService;
import io.usher.testing.TestConfig;
import io.usher.testing.TestSystem;
import java.io.IOException;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.xbill.DNS.Lookup;
import org.xbill.DNS.Name;
import tools.jackson.databind.JsonNode;

/**
 * Usher and each real proxy follow a name that dnsmasq serves. The servers have addresses of their own on loopback, and
 * one port.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class DiscoveryTest {
    private static final String SRV = "_http._tcp.web.test";

    private final int port = ExternalTools.freePort();
    private final int dnsPort = ExternalTools.freePort();
    private final Map<Integer, Backend> backends = new TreeMap<>();
    private Path folder;
    private ChildProcess dnsmasq;
    private RunningService usher;

    @BeforeAll
    void start(@TempDir Path temporary) throws IOException {
        folder = ChildProcess.openToAll(temporary);
        Files.writeString(folder.resolve("hosts"), "");
        dnsmasq = ChildProcess.of(
                folder,
                dnsPort,
                ExternalTools.require("dnsmasq").toString(),
                "--keep-in-foreground",
                "--pid-file=",
                "--user=" + System.getProperty("user.name"),
                "--conf-file=/dev/null",
                "--no-resolv",
                "--no-hosts",
                "--local=/test/",
                "--listen-address=127.0.0.1",
                "--bind-interfaces",
                "--port=" + dnsPort,
                "--addn-hosts=" + folder.resolve("hosts"),
                "--srv-host=" + SRV + ",web.test," + port,
                "--srv-host=" + SRV + ",web.test,1,5",
                "--srv-host=_http._tcp.other.test,both.test,80",
                "--host-record=both.test,127.0.0.9,::1",
                "--host-record=six.test,::1");
        usher = new RunningService(
                folder.resolve("data"), "--usher.dns-server=127.0.0.1:" + dnsPort, "--usher.put-wait=1s");
    }

    @AfterAll
    void stop() {
        backends.values().forEach(Backend::close);
        Optional.ofNullable(usher).ifPresent(RunningService::close);
        Optional.ofNullable(dnsmasq).ifPresent(ChildProcess::close);
    }

    private void publish(Collection<Integer> hosts) throws IOException {
        Files.write(
                folder.resolve("hosts"),
                hosts.stream().map(host -> "127.0.0." + host + " web.test").toList());
        dnsmasq.signal("HUP");
    }

    private JsonNode awaitServers(String system, Collection<Integer> hosts) {
        List<String> ids =
                hosts.stream().map(host -> "127.0.0." + host + ":" + port).toList();
        return RunningService.await(
                () -> usher.get("/v1/systems/" + system + "/state").json(),
                state -> state.path("servers").findValuesAsString("id").equals(ids));
    }

    @Test
    void serversThatStayKeepTheirJobsAndAFailedAnswerKeepsTheList() throws IOException {
        publish(List.of());
        ApiClient.Reply waiting = usher.put(
                "kept",
                "---\n{arrivals: {type: poisson, rate: 1.5}, jobSize: 1, policy: {type: fpi, basis: {type: round-robin}}, discover: {dns: web.test, every: 0.1, port: "
                        + port + "}}");
        assertThat(waiting.status()).isEqualTo(202);
        assertThat(usher.post("kept/jobs", "{}").text()).contains("has not found any server");
        publish(List.of(2));
        awaitServers("kept", List.of(2));
        assertThat(usher.post("kept/jobs", "---\n{size: 100}")
                        .json()
                        .path("address")
                        .asString())
                .as("one server is too few for the policy, and still gets jobs")
                .isEqualTo("127.0.0.2:" + port);
        publish(List.of(2, 3));
        assertThat(awaitServers("kept", List.of(2, 3)).findValuesAsString("count"))
                .containsExactly("1", "0");
        JsonNode view = RunningService.await(
                () -> usher.get("/v1/systems/kept").json(),
                system -> system.path("policy").asString().equals("fpi(round-robin)"));
        assertThat(view.path("definition").has("servers")).isFalse();
        assertThat(view.path("discovered")).hasSize(2);
        publish(List.of());
        try (DnsDiscovery discovery = new DnsDiscovery("127.0.0.1:" + dnsPort)) {
            RunningService.await(
                    () -> discovery
                            .lookUp(new DiscoverySettings("web.test", 1, null, null))
                            .addresses(),
                    List::isEmpty);
            assertThat(discovery
                            .lookUp(new DiscoverySettings("both.test", 80, null, null))
                            .addresses())
                    .as("a server with both kinds of record counts once")
                    .containsExactly("127.0.0.9:80");
            assertThat(discovery
                            .lookUp(new DiscoverySettings("six.test", 80, null, null))
                            .addresses())
                    .containsExactly("[::1]:80");
        }
        assertThat(usher.put("kept", "---\n{learn: true, discover: {dns: web.test, every: 0.1, port: " + port + "}}")
                        .status())
                .isEqualTo(200);
        assertThat(awaitServers("kept", List.of(2, 3)).findValuesAsString("count"))
                .containsExactly("1", "0");
        publish(List.of(4));
        awaitServers("kept", List.of(4));
        usher.send("DELETE", "/v1/systems/kept", "");
    }

    @Test
    void nginxGetsAFixedFallbackWhereOnlySrvRecordsNameTheServers() {
        SystemDefinition system = TestSystem.definition("%s", "{learn: true, discover: {dns: _http._tcp.other.test}}");
        assertThat(new TestConfig("other", system).dnsPort(dnsPort).on(8000).write(ProxyConfigTemplate.Target.NGINX))
                .contains("server 127.0.0.9:80;", "set $usher_upstream usher_other_pool;");
    }

    /** Such an answer does not fit in a datagram. */
    @Test
    void haproxyFindsAHundredServers() throws IOException {
        List<Integer> hosts = IntStream.range(100, 200).boxed().toList();
        publish(hosts);
        List<Backend> many = new ArrayList<>();
        try {
            for (int host : hosts) {
                many.add(new Backend("127.0.0." + host, port, 1));
            }
            try (ChildProcess proxy =
                    start(ProxyConfigTemplate.Target.HAPROXY, "hundred", "dns: web.test, port: " + port, hosts)) {
                RunningService.await(() -> proxy.client().get("/").status(), status -> status == 200);
                RunningService.await(
                        () -> proxy.client().get("/").status() == 200
                                && many.stream()
                                                .filter(server -> server.requests() > 0)
                                                .count()
                                        > 80,
                        spread -> spread);
                awaitFollowed("hundred", proxy.client());
            }
        } finally {
            many.forEach(Backend::close);
            usher.send("DELETE", "/v1/systems/hundred", "");
        }
    }

    @Test
    void haproxyFollowsUsherToAnIpv6Server() throws IOException {
        assumeTrue(NetworkInterface.getByInetAddress(InetAddress.getByName("::1")) != null, "This machine has no IPv6");
        String yaml = "---\n{learn: true, discover: {dns: six.test, port: " + port + "}}";
        usher.put("six", yaml);
        try (Backend unused = new Backend("::1", port, 1);
                ChildProcess proxy = proxy(ProxyConfigTemplate.Target.HAPROXY, "six", yaml)) {
            RunningService.await(() -> proxy.client().get("/").status(), status -> status == 200);
            awaitFollowed("six", proxy.client());
        } finally {
            usher.send("DELETE", "/v1/systems/six", "");
        }
    }

    /** A request that a proxy routes by itself is answered too, so the completions must outrun those. */
    private void awaitFollowed(String system, ApiClient proxy) {
        int before = followed(system);
        RunningService.await(
                () -> {
                    proxy.get("/");
                    return followed(system);
                },
                followed -> followed > before + 10);
    }

    private int followed(String system) {
        JsonNode state = usher.get("/v1/systems/" + system + "/state").json();
        return total(state, "completed") - state.requiredAt("/bypassed/total").asInt();
    }

    @Test
    void aShortNameIsPrintedInFull() throws IOException {
        publish(List.of(2));
        SystemDefinition system = TestSystem.definition("%s", "{learn: true, discover: {dns: web, port: 80}}");
        TestConfig options = new TestConfig("web", system).dnsPort(dnsPort);
        ProxyConfigTemplate config = options.on(8000);
        assertThat(config.write(ProxyConfigTemplate.Target.HAPROXY)).contains(" web:80 ");
        assertThat(options.warnings).singleElement().asString().contains("ignore search domains");
        List<Name> searchPath = Lookup.getDefaultSearchPath();
        Lookup.setDefaultSearchPath("test");
        try {
            RunningService.await(config::writeInclude, printed -> printed.contains("set $usher_upstream web.test:80;"));
            assertThat(config.write(ProxyConfigTemplate.Target.HAPROXY)).contains(" web.test:80 ");
        } finally {
            Lookup.setDefaultSearchPath(searchPath);
        }
    }

    @Test
    void aRollingReplacementOfEveryServerFailsNoRequest() throws IOException {
        for (int host : List.of(2, 3)) {
            backends.put(host, new Backend("127.0.0." + host, port, 1));
        }
        publish(backends.keySet());
        Map<String, ChildProcess> proxies = new TreeMap<>();
        try {
            for (ProxyConfigTemplate.Target target : List.of(
                    ProxyConfigTemplate.Target.NGINX,
                    ProxyConfigTemplate.Target.HAPROXY,
                    ProxyConfigTemplate.Target.CADDY)) {
                proxies.put(target.toString(), start(target, target.toString(), "dns: web.test, port: " + port));
            }
            proxies.put("srv", start(ProxyConfigTemplate.Target.NGINX, "srv", "dns: " + SRV));
            Map<String, ApiClient> clients = new TreeMap<>();
            proxies.forEach((name, proxy) -> clients.put(name, proxy.client()));
            clients.values()
                    .forEach(
                            client -> RunningService.await(() -> client.get("/").status(), status -> status == 200));
            clients.forEach(this::awaitFollowed);
            try (BackgroundRequests load = new BackgroundRequests(clients, 1, "/page?ms=1", "GET", "POST")) {
                for (int old : List.of(2, 3)) {
                    replace(old, old + 2, proxies.keySet(), load);
                }
            }

            clients.keySet().forEach(name -> usher.send("DELETE", "/v1/systems/" + name, ""));
            fallbacksReachANewServer(clients);
        } finally {
            proxies.values().forEach(ChildProcess::close);
        }
    }

    private ChildProcess start(ProxyConfigTemplate.Target target, String name, String lookup) throws IOException {
        return start(target, name, lookup, backends.keySet());
    }

    private ChildProcess start(ProxyConfigTemplate.Target target, String name, String lookup, Collection<Integer> hosts)
            throws IOException {
        String yaml = "---\n{learn: true, hold: true, discover: {every: 0.1, " + lookup + "}}";
        usher.put(name, yaml);
        awaitServers(name, hosts);
        return proxy(target, name, yaml);
    }

    private ChildProcess proxy(ProxyConfigTemplate.Target target, String name, String yaml) throws IOException {
        int listen = ExternalTools.freePort();
        return ChildProcess.proxy(
                folder,
                target,
                listen,
                new TestConfig(name, TestSystem.definition("%s", yaml))
                        .usherPort(URI.create(usher.url()).getPort())
                        .dnsPort(dnsPort)
                        .on(listen),
                UnaryOperator.identity());
    }

    /** The old server stops taking connections while it is still in DNS, and finishes its requests, as on SIGTERM. */
    private void replace(int old, int host, Set<String> systems, BackgroundRequests load) throws IOException {
        backends.put(host, new Backend("127.0.0." + host, port, 1));
        publish(backends.keySet());
        for (String system : systems) {
            RunningService.await(
                    () -> awaitServers(system, backends.keySet())
                            .at("/servers/2/completed")
                            .asInt(),
                    completed -> completed > 0);
        }
        load.betweenRequests(backends.remove(old)::close);
        load.awaitMore(60);
        publish(backends.keySet());
        systems.forEach(system -> awaitServers(system, backends.keySet()));
        load.awaitMore(60);
    }

    private void fallbacksReachANewServer(Map<String, ApiClient> clients) throws IOException {
        try (Backend last = new Backend("127.0.0.6", port, 1)) {
            publish(List.of(4, 5, 6));
            for (String name : clients.keySet()) {
                int before = last.requests();
                RunningService.await(
                        () -> {
                            assertThat(clients.get(name).get("/").status())
                                    .as(name)
                                    .isEqualTo(200);
                            return last.requests();
                        },
                        requests -> requests > before);
            }
        }
    }
}
