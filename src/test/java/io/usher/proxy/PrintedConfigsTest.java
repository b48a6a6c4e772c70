package io.usher.proxy;

import static io.usher.testing.SystemStates.total;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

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
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.JsonNode;

/** Each printed config, run by its real proxy, serves an ordinary web application unchanged. */
class PrintedConfigsTest extends ProxyRig {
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
        assertThat(total(await("app-" + target, state -> total(state, "count") == 0), "failed"))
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
        try (Socket socket = open(target, "POST /continue", "Expect: 100-continue\r\nContent-Length: 2\r\n")) {
            WebApplication.readUntil(socket.getInputStream(), "\r\n\r\n");
            socket.getOutputStream().write("ab".getBytes(UTF_8));
            assertThat(WebApplication.readUntil(socket.getInputStream(), " bytes"))
                    .endsWith("2 bytes");
            assertThat(classesOnceIdle(target)).contains("/continue");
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
}
