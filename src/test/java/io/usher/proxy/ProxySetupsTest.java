package io.usher.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.usher.model.system.SystemDefinition;
import io.usher.proxy.ProxyConfigTemplate.Target;
import io.usher.testing.ChildProcess;
import io.usher.testing.ExternalTools;
import io.usher.testing.RunningService;
import io.usher.testing.TestConfig;
import io.usher.testing.TestSystem;
import io.usher.testing.WebApplication;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.JsonNode;

/** The printed configs in other surroundings: on sockets, and at their limits. */
class ProxySetupsTest extends ProxyRig {
    @ParameterizedTest
    @MethodSource("targets")
    void theProxyAndItsServersCanBeOnSockets(Target target) throws IOException {
        String name = "sockets-" + target;
        Path own = Files.createDirectories(folder.resolve(name));
        Path front = own.resolve("front.sock");
        String live = "unix:" + own.resolve("live.sock");
        SystemDefinition system = define(name, "unix:" + own.resolve("dead.sock"), live);
        ProxyConfigTemplate config =
                new TestConfig(name, system).usherPort(usherPort()).on("unix:" + front);
        // One nginx is both the live server, and a way from a port to the proxy's socket.
        try (ChildProcess around = ChildProcess.nginx(
                        own.resolve("around"),
                        "server { listen " + live
                                + "; return 200 live; } server { listen PORT; location / { proxy_pass http://unix:"
                                + front + ":; proxy_set_header Host a; } }");
                ChildProcess proxy =
                        ChildProcess.proxy(folder, target, around.port(), config, UnaryOperator.identity())) {
            RunningService.await(() -> Files.exists(front), exists -> exists);
            ChildProcess.openToAll(front);
            JsonNode last = await(name, state -> {
                assertThat(around.client().get("/page").text())
                        .as(proxy::output)
                        .isEqualTo("live");
                return state.at("/servers/0/condition").asString().equals("failing")
                        && state.at("/servers/1/completed").asInt() > 0;
            });
            assertThat(last.at("/servers/1/failed").asInt()).isZero();
        }
    }

    @ParameterizedTest
    @MethodSource("targets")
    void aRequestIsServedThoughMostServersAreDown(Target target) throws IOException {
        List<String> addresses = new ArrayList<>(Stream.generate(() -> "127.0.0.1:" + ExternalTools.freePort())
                .distinct()
                .limit(4)
                .toList());
        addresses.add(address(0));
        String name = "most-down-" + target;
        String yaml = "learn: true\nservers: " + TestSystem.serversAt(addresses);
        usher.put(name, yaml);
        try (ChildProcess proxy =
                ChildProcess.proxy(folder, target, name, TestSystem.definition("%s", yaml), usherPort(), null)) {
            for (int request = 0; request < 10; request++) {
                assertThat(proxy.client().send("POST", "/page", "x").status()).isEqualTo(200);
            }
        }
    }

    @Test
    void aSiteThatKeepsItsConnectionsSendsAFatalRequestOnceToEachServer() throws IOException {
        int inner = ExternalTools.freePort();
        String include = new TestConfig("fatal", define("fatal", address(0), address(1)))
                .usherPort(usherPort())
                .on(inner)
                .writeInclude();
        try (ChildProcess site = ChildProcess.nginx(
                folder.resolve("fatal"),
                "\n" + include + "upstream app { server 127.0.0.1:" + inner
                        + "; keepalive 8; } server { listen PORT; location / { proxy_pass http://app; proxy_http_version 1.1; proxy_set_header Connection ''; } }")) {
            assertThat(site.client().get("/page").status()).isEqualTo(200);
            applications.forEach(application -> application.requests.clear());
            assertThat(site.client().get("/drop").status()).isEqualTo(502);
            assertThat(sent("GET /drop")).isEqualTo(2);
        }
    }

    @Test
    void haproxyServesMoreClientsThanItsMaxconn() throws IOException {
        try (ChildProcess proxy = ChildProcess.proxy(
                folder,
                Target.HAPROXY,
                "maxconn",
                define("maxconn", address(0), address(1)),
                usherPort(),
                null,
                config -> config.replace("\nglobal\n", "\nglobal\n  maxconn 8\n"))) {
            proxy.signal("STOP");
            List<Socket> clients = new ArrayList<>();
            for (int client = 0; client < 8; client++) {
                clients.add(new Socket("127.0.0.1", proxy.port()));
                clients.get(client).getOutputStream().write("GET /page HTTP/1.0\r\n\r\n".getBytes(UTF_8));
            }
            proxy.signal("CONT");
            for (Socket client : clients) {
                try (client) {
                    client.setSoTimeout(20_000);
                    assertThat(WebApplication.readUntil(client.getInputStream(), "\r\n"))
                            .contains(" 200");
                }
            }
        }
    }

    /** If the tests run as root, its workers cannot enter this directory. */
    @Test
    void nginxTakesAnUploadInAPrivateDirectory(@TempDir Path closed) throws IOException {
        try (ChildProcess proxy = ChildProcess.proxy(
                closed, Target.NGINX, "private", define("private", address(0), address(1)), usherPort(), null)) {
            assertThat(proxy.client()
                            .send("POST", "/upload", "x".repeat(500_000))
                            .text())
                    .endsWith("500000 bytes");
        }
    }
}
