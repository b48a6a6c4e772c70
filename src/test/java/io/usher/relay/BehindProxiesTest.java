package io.usher.relay;

import static io.usher.testing.SystemStates.total;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import demo.Backend;
import io.usher.proxy.ProxyConfigTemplate.Target;
import io.usher.testing.ChildProcess;
import io.usher.testing.ExternalTools;
import io.usher.testing.RunningService;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Supplier;
import org.apache.commons.lang3.StringUtils;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The lines that the docs give for each proxy send requests through the relay, and past it when Usher is down. */
class BehindProxiesTest {
    private static final int REQUESTS = 20;
    private static final String SYSTEM = """
            arrivals: {type: poisson, rate: 0.001}
            jobSize: 500
            policy: {type: jsq}
            hold: {max: 600}
            servers: [{id: a, limit: 1, address: '127.0.0.1:%d'}, {id: b, limit: 1, address: '127.0.0.1:%d'}]
            """;

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"nginx", "haproxy", "caddyfile", "toml"})
    void theLinesInTheDocsWork(String language) throws IOException {
        // Debian has no Traefik.
        Assumptions.assumeTrue(
                !language.equals("toml") || ExternalTools.find("traefik").isPresent(), "traefik is not installed");
        int relay = ExternalTools.freePort();
        try (Backend first = new Backend("127.0.0.1", 0, 1);
                Backend second = new Backend("127.0.0.1", 0, 1);
                RunningService usher =
                        new RunningService(folder.resolve("data"), "--usher.relays.web.listen=" + relay);
                ChildProcess proxy = start(
                        language,
                        StringUtils.replaceEach(
                                StringUtils.substringBetween(
                                        Files.readString(Path.of("docs/joining.md")), "```" + language + "\n", "```"),
                                new String[] {"8000", "8080", "10.0.0.1:9000", "10.0.0.2:9000"},
                                new String[] {
                                    "" + relay,
                                    "" + URI.create(usher.url()).getPort(),
                                    "127.0.0.1:" + first.port(),
                                    "127.0.0.1:" + second.port()
                                }))) {
            usher.put("web", SYSTEM.formatted(first.port(), second.port()));
            RunningService.await(
                    () -> proxy.client().get("/").status() == 200 && completed(usher) > 0, through -> through);
            post(proxy);
            RunningService.await(() -> completed(usher), count -> count > REQUESTS);
            leaveWhileHeld(usher, proxy);
            usher.close();
            if (language.equals("toml")) {
                RunningService.await(() -> proxy.client().get("/").status(), status -> status == 200);
            }
            post(proxy);
        }
    }

    /** The relay hears that a client has left only if the proxy closes its own connection. */
    private static void leaveWhileHeld(RunningService usher, ChildProcess proxy) throws IOException {
        usher.post("web/jobs", "id: first");
        usher.post("web/jobs", "id: second");
        Supplier<Integer> held =
                () -> usher.get("/v1/systems/web/state").json().path("held").asInt();
        try (Socket client = new Socket("127.0.0.1", proxy.port())) {
            client.getOutputStream().write("GET /left HTTP/1.1\r\nHost: a\r\n\r\n".getBytes(UTF_8));
            RunningService.await(held, count -> count == 1);
        }
        RunningService.await(held, count -> count == 0);
    }

    private static int completed(RunningService usher) {
        return total(usher.get("/v1/systems/web/state").json(), "completed");
    }

    private static void post(ChildProcess proxy) {
        for (int request = 0; request < REQUESTS; request++) {
            assertThat(proxy.client().send("POST", "/order", "12345").text())
                    .as(proxy::output)
                    .startsWith("POST of 5 bytes");
        }
    }

    private ChildProcess start(String language, String lines) throws IOException {
        int port = ExternalTools.freePort();
        switch (language) {
            case "nginx":
                return ChildProcess.nginx(
                        folder, lines + "server { listen PORT; location / { proxy_pass http://app; } }");
            case "haproxy":
                Files.writeString(
                        folder.resolve(Target.HAPROXY.file),
                        lines.replace(
                                        "defaults\n",
                                        "defaults\n mode http\n timeout connect 2s\n timeout client 60s\n timeout server 60s\n")
                                + "frontend web\n bind 127.0.0.1:" + port + "\n default_backend app\n");
                return ChildProcess.proxyIn(folder, Target.HAPROXY, port);
            case "caddyfile":
                Files.writeString(
                        folder.resolve(Target.CADDY.file),
                        "{\nadmin off\n}\n:" + port + " {\nbind 127.0.0.1\n" + lines + "}\n");
                return ChildProcess.proxyIn(folder, Target.CADDY, port);
            default:
                Files.writeString(
                        folder.resolve("site.toml"),
                        "[http.routers.site]\nrule = \"PathPrefix(`/`)\"\nservice = \"app\"\n" + lines);
                return ChildProcess.of(
                        folder,
                        port,
                        ExternalTools.require("traefik").toString(),
                        "--global.checkNewVersion=false",
                        "--global.sendAnonymousUsage=false",
                        "--entryPoints.web.address=127.0.0.1:" + port,
                        "--providers.file.filename=site.toml");
        }
    }
}
