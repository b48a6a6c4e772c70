package io.usher.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.usher.model.system.SystemDefinition;
import io.usher.proxy.ProxyConfigTemplate.Target;
import io.usher.testing.ChildProcess;
import io.usher.testing.ExternalTools;
import io.usher.testing.RunningService;
import io.usher.testing.TestSystem;
import io.usher.testing.WebApplication;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.JsonNode;

/** Each printed config, run by its real proxy, serves an ordinary web application unchanged. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@ExtendWith(RunningService.Shared.class)
class PrintedConfigsTest {
    private static final String FARM =
            "{learn: true, hold: true, servers: [{id: s0, address: '%s'}, {id: s1, address: '%s'}]}";

    private final Map<Target, ChildProcess> proxies = new EnumMap<>(Target.class);
    private final List<WebApplication> applications = new ArrayList<>();
    private RunningService usher;
    private Path folder;

    static Stream<Target> targets() {
        return ProxiesTest.proxies();
    }

    @BeforeAll
    void start(RunningService service, @TempDir Path temporary) throws IOException {
        usher = service;
        folder = ChildProcess.openToAll(temporary);
        applications.addAll(List.of(new WebApplication(), new WebApplication()));
    }

    @AfterAll
    void stop() throws IOException {
        proxies.values().forEach(ChildProcess::close);
        for (WebApplication application : applications) {
            application.close();
        }
    }

    private String address(int server) {
        return "127.0.0.1:" + applications.get(server).port();
    }

    private int usherPort() {
        return URI.create(usher.url()).getPort();
    }

    private SystemDefinition define(String name, String first, String second) {
        String yaml = "---\n" + FARM.formatted(first, second);
        usher.send("DELETE", "/v1/systems/" + name, "");
        usher.put(name, yaml);
        return TestSystem.definition("%s", yaml);
    }

    /** nginx inherits a setting that once made it send a failed request twice. */
    private ChildProcess start(Target target, String name, String first, String second) throws IOException {
        return ChildProcess.proxy(
                folder,
                target,
                name,
                define(name, first, second),
                usherPort(),
                null,
                config -> config.replace("\nhttp {", "\nhttp { proxy_intercept_errors on;"));
    }

    private ChildProcess proxy(Target target) throws IOException {
        if (!proxies.containsKey(target)) {
            proxies.put(target, start(target, "app-" + target, address(0), address(1)));
        }
        return proxies.get(target);
    }

    private JsonNode await(String system, Predicate<JsonNode> wanted) {
        return new SidecarChecks(null, usher, system).await(wanted);
    }

    private Socket open(Target target, String path, String headers) throws IOException {
        Socket socket = new Socket("127.0.0.1", proxy(target).port());
        socket.setSoTimeout(20_000);
        socket.getOutputStream()
                .write(((path.startsWith("/") ? "GET " : "") + path + " HTTP/1.1\r\nHost: shop.example:8443\r\n"
                                + headers + "\r\n")
                        .getBytes(UTF_8));
        return socket;
    }

    private long sent(String request) {
        return applications.stream()
                .flatMap(application -> application.requests.stream())
                .filter(line -> line.startsWith(request))
                .count();
    }

    private void proceed(String request) {
        applications.stream()
                .filter(application -> application.requests.removeIf(line -> line.startsWith(request)))
                .forEach(application -> application.proceed.release());
    }

    private List<String> classesOnceIdle(Target target) {
        return await("app-" + target, state -> SidecarChecks.total(state, "count") == 0)
                .at("/estimates/classes")
                .findValuesAsString("name");
    }

    @ParameterizedTest
    @MethodSource("targets")
    void aWebSocketIsUpgradedAndTeachesNoSize(Target target) throws IOException {
        try (Socket socket = open(
                target,
                "/socket",
                "Connection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==\r\n")) {
            assertThat(WebApplication.readUntil(socket.getInputStream(), "\r\n\r\n"))
                    .startsWith("HTTP/1.1 101");
            socket.getOutputStream().write("ping".getBytes(UTF_8));
            assertThat(WebApplication.readUntil(socket.getInputStream(), "ping"))
                    .isEqualTo("ping");
        }
        assertThat(classesOnceIdle(target)).doesNotContain("/socket");
    }

    @ParameterizedTest
    @MethodSource("targets")
    void aLargeUploadArrivesWhole(Target target) throws IOException {
        assertThat(proxy(target)
                        .client()
                        .send("POST", "/upload", "x".repeat(5_000_000))
                        .text())
                .endsWith("5000000 bytes");
    }

    @ParameterizedTest
    @MethodSource("targets")
    void theHostAndTheSchemeAreForwardedOnAConnectionThatIsNotKept(Target target) throws IOException {
        try (Socket socket = open(target, "/a[1]%7C?q={x}|^", "")) {
            assertThat(WebApplication.readUntil(socket.getInputStream(), "\r\n"))
                    .contains(" 200");
            String seen = WebApplication.readUntil(socket.getInputStream(), " bytes");
            assertThat(seen.substring(seen.indexOf("GET /")).toLowerCase(Locale.ROOT))
                    .contains(
                            "?q={x}|^",
                            "host: shop.example:8443\r\n",
                            "x-forwarded-proto: http\r\n",
                            "x-forwarded-for: 127.0.0.1",
                            "connection: close");
        }
    }

    @ParameterizedTest
    @MethodSource("targets")
    void aStreamArrivesAsItIsWritten(Target target) throws IOException {
        // nginx's front buffers a reply that states its length.
        List<String> paths =
                List.of("/stream/chunked", "/stream/plain", "/stream/sized").subList(0, target == Target.NGINX ? 2 : 3);
        for (String path : paths) {
            try (Socket socket = open(target, path, "")) {
                assertThat(WebApplication.readUntil(socket.getInputStream(), "first"))
                        .endsWith("first");
                proceed("GET " + path);
                assertThat(WebApplication.readUntil(socket.getInputStream(), "later"))
                        .endsWith("later");
                classesOnceIdle(target);
            }
        }
        assertThat(classesOnceIdle(target)).containsAll(paths);
    }

    /** Only HAProxy logs that a server cut a chunked reply short, and Caddy does not log that a client left. */
    @ParameterizedTest
    @MethodSource("targets")
    void aStreamThatIsCutOrLeftTeachesNoSize(Target target) throws IOException {
        for (String path : List.of("/stream/cut/sized", "/stream/endless/chunked", "/stream/cut/chunked")
                .subList(0, target == Target.CADDY ? 1 : target == Target.NGINX ? 2 : 3)) {
            try (Socket socket = open(target, path, "")) {
                if (path.contains("cut")) {
                    RunningService.await(() -> sent("GET " + path), count -> count > 0);
                    proceed("GET " + path);
                    classesOnceIdle(target);
                } else {
                    WebApplication.readUntil(socket.getInputStream(), "first");
                }
            }
            assertThat(classesOnceIdle(target)).doesNotContain(path);
        }
    }

    @ParameterizedTest
    @MethodSource("targets")
    void aFailedRequestIsNotSentAgain(Target target) throws IOException {
        applications.forEach(application -> application.requests.clear());
        assertThat(proxy(target).client().send("POST", "/fail", "once").status())
                .isEqualTo(500);
        for (String method : List.of("POST", "GET")) {
            try (Socket socket = open(target, method + " /drop", "Content-Length: 0\r\n")) {
                assertThat(WebApplication.readUntil(socket.getInputStream(), "\r\n"))
                        .contains(" 502");
            }
        }
        assertThat(SidecarChecks.total(
                        await("app-" + target, state -> SidecarChecks.total(state, "count") == 0), "failed"))
                .as("a dropped connection is the server's failure")
                .isPositive();
        assertThat(List.of(sent("POST /fail"), sent("POST /drop"))).containsOnly(1L);
        assertThat(sent("GET /drop"))
                .as("nginx tries a GET once on each server")
                .isEqualTo(target == Target.NGINX ? 2 : 1);
    }

    @ParameterizedTest
    @MethodSource("targets")
    void aServerGivenByHostNameIsBlamed(Target target) throws IOException {
        try (ChildProcess proxy = start(
                target,
                "named-" + target,
                "localhost:" + ExternalTools.freePort(),
                "localhost:" + applications.get(1).port())) {
            JsonNode last = await("named-" + target, state -> {
                assertThat(proxy.client().get("/page").status()).isEqualTo(200);
                return state.at("/servers/0/condition").asString().equals("failing");
            });
            assertThat(last.at("/servers/1/failed").asInt()).isZero();
        }
    }

    @ParameterizedTest
    @MethodSource("targets")
    void twoServersWithOneAddressStillServe(Target target) throws IOException {
        try (ChildProcess proxy = start(target, "twins-" + target, address(0), address(0))) {
            assertThat(proxy.client().get("/page").status()).isEqualTo(200);
        }
    }

    /** The config reports to a socket of the test's, and finds no Usher to ask. */
    @ParameterizedTest
    @MethodSource("targets")
    void aCompletionCarriesTheTokenAndAnEmptyConnectionIsNoJob(Target target) throws IOException {
        try (DatagramSocket reports = new DatagramSocket(ExternalTools.freePort(), InetAddress.getLoopbackAddress());
                ChildProcess proxy = ChildProcess.proxy(
                        folder,
                        target,
                        "token-" + target,
                        TestSystem.definition(FARM, address(0), address(1)),
                        reports.getLocalPort(),
                        "s3cret")) {
            new Socket("127.0.0.1", proxy.port()).close();
            assertThat(proxy.client().get("/page").response().headers().toString())
                    .doesNotContain("s3cret");
            DatagramPacket first = new DatagramPacket(new byte[8192], 8192);
            reports.setSoTimeout(20_000);
            reports.receive(first);
            CompletionMessage message =
                    CompletionMessage.of(CompletionMessage.entries(first.getData(), first.getLength())
                            .get(0));
            assertThat(message.token()).isEqualTo("s3cret");
            assertThat(message.completion().status()).isEqualTo(200);
        }
    }

    @ParameterizedTest
    @MethodSource("targets")
    void anInterimReplyLosesNoCompletion(Target target) throws IOException {
        proxy(target);
        // A busy machine may miss the 10 ms of a pick, and Usher then learns nothing.
        for (int tries = 0; tries < 20 && !classesOnceIdle(target).contains("/continue"); tries++) {
            uploadAfterContinue(target);
        }
        assertThat(classesOnceIdle(target)).contains("/continue");
    }

    private void uploadAfterContinue(Target target) throws IOException {
        try (Socket socket = open(target, "POST /continue", "Expect: 100-continue\r\nContent-Length: 2\r\n")) {
            WebApplication.readUntil(socket.getInputStream(), "\r\n\r\n");
            socket.getOutputStream().write("ab".getBytes(UTF_8));
            assertThat(WebApplication.readUntil(socket.getInputStream(), " bytes"))
                    .endsWith("2 bytes");
        }
    }

    @ParameterizedTest
    @MethodSource("targets")
    void theProxyAndItsServersCanBeOnSockets(Target target) throws IOException {
        String name = "sockets-" + target;
        Path own = Files.createDirectories(folder.resolve(name));
        Path front = own.resolve("front.sock");
        String live = "unix:" + own.resolve("live.sock");
        SystemDefinition system = define(name, "unix:" + own.resolve("dead.sock"), live);
        ProxyConfigTemplate config = new ProxyConfigTemplate(
                name,
                system,
                "unix:" + front,
                "127.0.0.1:" + usherPort(),
                null,
                "usher.lua",
                false,
                null,
                null,
                warning -> {});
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
        String include = new ProxyConfigTemplate(
                        "fatal",
                        define("fatal", address(0), address(1)),
                        "" + inner,
                        "127.0.0.1:" + usherPort(),
                        null,
                        "usher.lua",
                        false,
                        null,
                        null,
                        warning -> {})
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

    @Test
    void nginxTakesAnUploadWholeBeforeItAsksForAWorker() throws IOException {
        try (Socket slow = open(Target.NGINX, "POST /slow-upload", "Content-Length: 100000\r\n")) {
            slow.getOutputStream().write(new byte[99_999]);
            assertThat(proxy(Target.NGINX).client().get("/page").status()).isEqualTo(200);
            classesOnceIdle(Target.NGINX);
            assertThat(sent("POST /slow-upload")).isZero();
            slow.getOutputStream().write(0);
            assertThat(WebApplication.readUntil(slow.getInputStream(), " bytes"))
                    .endsWith("100000 bytes");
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

    static Stream<Arguments> releasedConfigs() {
        return targets().flatMap(target -> Stream.of(Arguments.of("0.1.0", target), Arguments.of("7ec8d99", target)));
    }

    @ParameterizedTest
    @MethodSource("releasedConfigs")
    void theConfigThatAReleasePrintedStillWorks(String release, Target target) throws IOException {
        String name = "old-" + release + "-" + target;
        define(name, address(0), address(1));
        int port = ExternalTools.freePort();
        Path own = Files.createDirectories(folder.resolve(name));
        for (String file : List.of(target.file, "usher.lua")) {
            Files.writeString(
                    own.resolve(file),
                    StringUtils.replaceEach(
                            Files.readString(Path.of("src/test/resources/printed/release-" + release, file)),
                            new String[] {"released", "18000", "18001", "18080", "127.0.0.1:19001", "127.0.0.1:19002"},
                            new String[] {name, "" + port, "" + (port + 1), "" + usherPort(), address(0), address(1)}));
        }
        try (ChildProcess proxy = ChildProcess.proxyIn(own, target, port)) {
            JsonNode last = await(
                    name,
                    state -> proxy.client().send("POST", "/orders/7", "x").status() == 200
                            && SidecarChecks.total(state, "completed") >= 10);
            assertThat(last.at("/estimates/classes").findValuesAsString("name")).containsExactly("/orders/*");
        }
    }
}
