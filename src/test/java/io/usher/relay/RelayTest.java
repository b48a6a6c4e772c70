package io.usher.relay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.usher.testing.ExternalTools;
import io.usher.testing.RunningService;
import java.io.IOException;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.JsonNode;

/** The HTTP relay between a client and a server that the test both plays. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class RelayTest {
    private static final String GET = "GET /a HTTP/1.1\nHost: h\n\n";
    private static final String OK = "HTTP/1.1 200 OK\nContent-Length: 0\n\n";

    private final int web = ExternalTools.freePort();

    /** It keeps connections alive, is the first proxy, and has a timeout of a second. */
    private final int other = ExternalTools.freePort();

    private RunningService usher;
    private ServerSocket listener;

    @BeforeAll
    void start(@TempDir Path folder) {
        usher = new RunningService(
                folder,
                "--usher.relays.web.listen=" + web,
                "--usher.relays.other.listen=127.0.0.1:" + other,
                "--usher.relays.other.keep-alive=true",
                "--usher.relays.other.behind-proxy=false",
                "--usher.relays.other.timeout=1");
    }

    @AfterAll
    void stop() {
        usher.close();
    }

    @BeforeEach
    void define() throws IOException {
        listener = Wire.listen();
        define("web", server("a", Wire.address(listener)));
        define("other", server("a", Wire.address(listener)));
    }

    @AfterEach
    void closeServer() throws IOException {
        listener.close();
    }

    private static String server(String id, String address) {
        return "{id: " + id + ", limit: 1, address: '" + address + "'}";
    }

    private void define(String system, String servers) {
        usher.send("DELETE", "/v1/systems/" + system, "");
        usher.put(system, "learn: true\nhold: true\nservers: [" + servers + "]");
    }

    private JsonNode await(Predicate<JsonNode> wanted) {
        return RunningService.await(() -> usher.get("/v1/systems/web/state").json(), wanted);
    }

    private JsonNode awaitInFlight(int count) {
        return await(state -> state.at("/servers/0/count").asInt() == count);
    }

    /** Shows that the server has been sent nothing else, since this is the next request that it gets. */
    private void assertNothingElseReachedTheServer() throws IOException {
        try (Wire client = Wire.to(web).send("GET /next HTTP/1.1\nHost: h\n\n");
                Wire server = Wire.accept(listener)) {
            assertThat(server.head()).startsWith("GET /next ");
            server.send(OK);
            assertThat(client.head()).isEqualTo(OK);
        }
    }

    @Test
    void itAnswers503UntilItsSystemExistsAndNamesNoOtherSystem() throws IOException {
        usher.send("DELETE", "/v1/systems/web", "");
        try (Wire client = Wire.to(web).send(GET)) {
            assertThat(client.rest()).startsWith("HTTP/1.1 503").doesNotContain("other");
        }
        assertThat(usher.get("/actuator/prometheus").text())
                .containsPattern("usher_relay_errors_total\\{cause=\"no-server\",system=\"web\"} [1-9]");
    }

    @Test
    void behindAProxyOnlyHopByHopHeadersChange() throws IOException {
        String kept =
                "POST /a%2f//b?c=\u00c3\u00a9 HTTP/1.1\nhOsT: h:1\nX-Forwarded-For: 192.0.2.1\nb: 1\nA: \nb: \u00e9\n";
        try (Wire client = Wire.to(web)
                        .send(
                                kept
                                        + "Connection: hop, Content-Length\nHop: 1\nKeep-Alive: 5\nUpgrade: h2c\ncontent-length: 2\n\nab");
                Wire server = Wire.accept(listener)) {
            assertThat(server.head()).isEqualTo(kept + "content-length: 2\nX-Request-Start: T\nConnection: close\n\n");
            assertThat(server.bytes(2)).isEqualTo("ab");
            server.send(
                    "HTTP/1.1 299 Very Well\nset-cookie: a\nConnection: close, hop\nHop: 1\nSet-Cookie: b\nContent-Length: 0\n\n");
            assertThat(client.head())
                    .isEqualTo("HTTP/1.1 299 Very Well\nset-cookie: a\nSet-Cookie: b\nContent-Length: 0\n\n");
        }
        assertThat(awaitInFlight(0).at("/servers/0/completed").asInt()).isEqualTo(1);
    }

    @Test
    void asTheFirstProxyItSaysWhoTheClientIs() throws IOException {
        try (Wire client = Wire.to(web).send(GET);
                Wire server = Wire.accept(listener)) {
            assertThat(server.head()).contains("X-Forwarded-For: 127.0.0.1\nX-Forwarded-Proto: http\n");
        }
        try (Wire client = Wire.to(other)
                        .send(
                                "GET / HTTP/1.1\nX-Forwarded-For: forged\nX-Forwarded-Proto: https\nX-Request-Start: t=1\n\n");
                Wire server = Wire.accept(listener)) {
            assertThat(server.head())
                    .isEqualTo(
                            "GET / HTTP/1.1\nX-Request-Start: t=1\nX-Forwarded-For: forged, 127.0.0.1\nX-Forwarded-Proto: http\n\n");
        }
    }

    @Test
    void interimRepliesStreamsAndTrailersPassAsTheyCome() throws IOException {
        try (Wire client = Wire.to(web)
                        .send("POST / HTTP/1.1\nExpect: 100-continue\nTE: trailers\nTransfer-Encoding: chunked\n\n");
                Wire server = Wire.accept(listener)) {
            assertThat(server.head()).contains("Expect: 100-continue\n", "TE: trailers\n");
            for (String interim :
                    new String[] {"100 Continue\n", "102 Processing\n", "103 Early Hints\nLink: </a>\n"}) {
                server.send("HTTP/1.1 " + interim + "\n");
                assertThat(client.head()).isEqualTo("HTTP/1.1 " + interim + "\n");
            }
            client.send("2\nup\n");
            assertThat(server.until("up\n")).isEqualTo("2\nup\n");
            server.send("HTTP/1.1 200 OK\nTransfer-Encoding: chunked\n\n4\ndown\n");
            assertThat(client.until("down\n")).endsWith("\n\n4\ndown\n");
            client.send("0\nSent: 1\n\n");
            assertThat(server.head()).isEqualTo("0\nSent: 1\n\n");
            server.send("0\nGot: 1\n\n");
            assertThat(client.head()).isEqualTo("0\nGot: 1\n\n");
        }
    }

    @Test
    void anHttp10ClientGetsNeitherChunksNorInterimReplies() throws IOException {
        try (Wire client = Wire.to(web).send("GET / HTTP/1.0\n\n");
                Wire server = Wire.accept(listener)) {
            server.head();
            server.send("HTTP/1.1 103 A\n\nHTTP/1.1 200 OK\nTransfer-Encoding: chunked\n\n2\nab\n0\n\n");
            assertThat(client.rest()).isEqualTo("HTTP/1.1 200 OK\r\nConnection: close\r\n\r\nab");
        }
    }

    @Test
    void aWebSocketPassesBothWaysAndTeachesNoSize() throws IOException {
        try (Wire client = Wire.to(web)
                        .send("GET /socket HTTP/1.1\nConnection: keep-alive, Upgrade\nUpgrade: websocket\n\nearly");
                Wire server = Wire.accept(listener)) {
            assertThat(server.head()).contains("Upgrade: websocket\n", "Connection: upgrade\n");
            server.send("HTTP/1.1 101 Switching\nUpgrade: websocket\nConnection: Upgrade\n\nhello");
            assertThat(client.until("hello"))
                    .isEqualTo("HTTP/1.1 101 Switching\nUpgrade: websocket\nConnection: upgrade\n\nhello");
            client.raw("\0\u00ff");
            assertThat(server.bytes(7)).isEqualTo("early\0\u00ff");
            client.close();
            assertThat(server.rest()).isEmpty();
        }
        assertThat(awaitInFlight(0).at("/estimates/samples").asInt()).isZero();
    }

    @Test
    void whatFollowsARefusedUpgradeReachesNoServer() throws IOException {
        try (Wire client = Wire.to(web).send("GET / HTTP/1.1\nConnection: upgrade\nUpgrade: websocket\n\n" + GET);
                Wire server = Wire.accept(listener)) {
            server.head();
            server.send(OK);
            assertThat(client.rest()).containsOnlyOnce("HTTP/1.1");
            assertThat(server.rest()).isEmpty();
        }
        assertNothingElseReachedTheServer();
    }

    static Stream<Arguments> refused() {
        String post = "POST / HTTP/1.1\r\n";
        return Stream.of(
                Arguments.of(400, post + "Content-Length: 5\r\nTransfer-Encoding: chunked"),
                Arguments.of(400, post + "Content-Length: 5\r\nContent-Length: 6"),
                Arguments.of(400, post + "Content-Length: 5, 5"),
                Arguments.of(400, post + "Content-Length: +5"),
                Arguments.of(400, post + "Content-Length: -1"),
                Arguments.of(400, post + "Content-Length : 5"),
                Arguments.of(400, post + "Transfer-Encoding: xchunked"),
                Arguments.of(400, post + "Transfer-Encoding: gzip, chunked"),
                Arguments.of(400, post + "Transfer-Encoding: chunked\r\nTransfer-Encoding: identity"),
                Arguments.of(400, post + "A: b\nContent-Length: 5"),
                Arguments.of(400, post + "A: b\rContent-Length: 5"),
                Arguments.of(400, post + "Host: a\r\nHost: b"),
                Arguments.of(400, "POST / HTTP/1.0\r\nTransfer-Encoding: chunked"),
                Arguments.of(400, "GET / HTTP/1.1\r\nSec-WebSocket-Key1: a\r\nSec-WebSocket-Key2: b"),
                Arguments.of(405, "CONNECT 127.0.0.1:1 HTTP/1.1"),
                Arguments.of(505, "PRI * HTTP/2.0"),
                Arguments.of(414, "GET /" + "a".repeat(70_000) + " HTTP/1.1"),
                Arguments.of(431, post + "A: " + "a".repeat(70_000)));
    }

    @ParameterizedTest(name = "{index}: {0}")
    @MethodSource("refused")
    void aRequestThatIsAmbiguousOrTooLongIsRefused(int status, String head) throws IOException {
        try (Wire client = Wire.to(web).raw(head + "\r\n\r\n").send("0\n\n" + GET)) {
            assertThat(client.rest()).startsWith("HTTP/1.1 " + status).containsOnlyOnce("Content-Length: ");
        }
        assertNothingElseReachedTheServer();
    }

    @Test
    void aBrokenChunkEndsTheRequestUnfinished() throws IOException {
        try (Wire client = Wire.to(web).send("POST / HTTP/1.1\nTransfer-Encoding: chunked\n\n");
                Wire server = Wire.accept(listener)) {
            server.head();
            client.send("zz\n0\n\n");
            assertThat(client.rest()).startsWith("HTTP/1.1 400");
            assertThat(server.rest()).isEmpty();
        }
    }

    @Test
    void aRequestCannotNameItsOwnServer() throws IOException {
        try (ServerSocket elsewhere = Wire.listen();
                Wire client = Wire.to(web)
                        .send("GET http://@/ HTTP/1.1\nHost: @\nX-Usher-Address: @\n\n"
                                .replace("@", Wire.address(elsewhere)));
                Wire server = Wire.accept(listener)) {
            assertThat(server.head()).startsWith("GET http://");
        }
    }

    @Test
    void serversThatTakeNoConnectionArePassedOverAndTakenOut() throws IOException {
        define(
                "web",
                String.join(
                        ",",
                        server("dead", "127.0.0.1:" + ExternalTools.freePort()),
                        server("gone", "unix:/no/such.sock"),
                        "{id: nowhere}",
                        server("live", Wire.address(listener))));
        for (int request = 0; request < 40; request++) {
            try (Wire client = Wire.to(web).send("POST / HTTP/1.1\nContent-Length: 2\n\nab");
                    Wire server = Wire.accept(listener)) {
                assertThat(server.until("\n\nab")).endsWith("ab");
                server.send(OK);
                assertThat(client.head()).isEqualTo(OK);
            }
        }
        await(state -> state.at("/servers/0/condition").asString().equals("failing"));
        listener.close();
        try (Wire client = Wire.to(web).send(GET)) {
            assertThat(client.rest()).startsWith("HTTP/1.1 502");
        }
    }

    @Test
    void aRequestThatAServerMayHaveSeenIsNotSentAgain() throws IOException {
        define("web", server("a", Wire.address(listener)) + "," + server("b", Wire.address(listener)));
        try (Wire client = Wire.to(web).send(GET)) {
            Wire.accept(listener).close();
            assertThat(client.rest()).startsWith("HTTP/1.1 502");
        }
        try (Wire proxy = Wire.to(web).send("GET / HTTP/1.1\nX-Real-IP: 192.0.2.1\n\n");
                Wire server = Wire.accept(listener)) {
            server.head();
            server.send("not HTTP\n\n");
            assertThat(proxy.rest()).as("a proxy is hung up on").isEmpty();
        }
        assertNothingElseReachedTheServer();
    }

    @Test
    void aReplyThatIsCutShortDoesNotLookWhole() throws IOException {
        try (Wire client = Wire.to(web).send("GET / HTTP/1.0\n\n")) {
            try (Wire server = Wire.accept(listener)) {
                server.head();
                server.send("HTTP/1.1 200 OK\nTransfer-Encoding: chunked\n\n2\nab\n");
            }
            assertThatThrownBy(client::rest).hasMessageContaining("reset");
        }
        assertThat(awaitInFlight(0).at("/estimates/samples").asInt()).isZero();
    }

    @Test
    void aHeldRequestWhoseClientLeavesGoesToNoServer() throws IOException {
        usher.post("web/jobs", "id: blocker");
        for (int length : new int[] {0, 500_000}) {
            try (Wire client =
                    Wire.to(web).send("POST / HTTP/1.1\nContent-Length: " + length + "\n\n" + "x".repeat(length))) {
                await(state -> state.path("held").asInt() == 1);
            }
            await(state -> state.path("held").asInt() == 0);
        }
        usher.post("web/completions", "id: blocker\noutcome: aborted");
        assertNothingElseReachedTheServer();
    }

    @Test
    void aJobKeepsItsPlaceAfterItsClientHasLeftUntilTheServerIsDone() throws IOException {
        Wire leaving = Wire.to(web).send(GET);
        try (Wire server = Wire.accept(listener)) {
            server.head();
            leaving.close();
            assertThat(server.rest()).as("the server is told").isEmpty();
            try (Wire next = Wire.to(web).send(GET)) {
                await(state -> state.path("held").asInt() == 1);
                server.send(OK);
                try (Wire again = Wire.accept(listener)) {
                    again.head();
                    again.send(OK);
                    assertThat(next.head()).isEqualTo(OK);
                }
            }
        }
    }

    @Test
    void aReplyThatComesDuringAnUploadReachesTheClient() throws IOException {
        try (Wire client = Wire.to(web).send("POST / HTTP/1.1\nContent-Length: 30000000\n\n")) {
            CompletableFuture<Void> upload = CompletableFuture.runAsync(() -> {
                try {
                    client.socket().getOutputStream().write(new byte[30_000_000]);
                } catch (IOException failure) {
                    throw new AssertionError(failure);
                }
            });
            try (Wire server = Wire.accept(listener)) {
                server.head();
                server.send("HTTP/1.1 413 Too Large\nContent-Length: 2\n\nno");
            }
            upload.join();
            assertThat(client.rest())
                    .startsWith("HTTP/1.1 413")
                    .contains("Connection: close")
                    .endsWith("no");
        }
    }

    @Test
    void aServersResetReachesTheClient() throws IOException {
        try (Wire client = Wire.to(web).send(GET)) {
            try (Wire server = Wire.accept(listener)) {
                server.send("HTTP/1.0 200 OK\n\nhalf").socket().setSoLinger(true, 0);
                client.until("half");
            }
            assertThatThrownBy(client::rest).hasMessageContaining("reset");
        }
    }

    @Test
    void aRequestIsHeldOnlyOnce() throws IOException {
        define(
                "web",
                server("dead", "127.0.0.1:" + ExternalTools.freePort()) + "," + server("b", Wire.address(listener)));
        usher.post("web/jobs", "id: first\neligible: [dead]");
        usher.post("web/jobs", "id: second\neligible: [b]");
        try (Wire client = Wire.to(web).send(GET)) {
            await(state -> state.path("held").asInt() == 1);
            usher.post("web/completions", "id: first\noutcome: aborted");
            try (Wire server = Wire.accept(listener)) {
                server.head();
                server.send(OK);
                assertThat(client.head()).isEqualTo(OK);
            }
        }
    }

    @Test
    void aSilentServerTimesOut() throws IOException {
        try (Wire client = Wire.to(other).send(GET);
                Wire server = Wire.accept(listener)) {
            assertThat(client.rest()).startsWith("HTTP/1.1 504");
            assertThat(server.rest()).startsWith("GET /a");
        }
    }

    @Test
    void pipelinedRequestsTakeTurnsOnAConnectionThatIsKept() throws IOException {
        try (Wire client = Wire.to(other).send("HEAD /1 HTTP/1.1\n\nGET /2 HTTP/1.1\n\n");
                Wire server = Wire.accept(listener)) {
            assertThat(server.head()).startsWith("HEAD /1").doesNotContain("Connection");
            server.send("HTTP/1.1 200 OK\nContent-Length: 5\n\n");
            assertThat(server.head()).startsWith("GET /2");
            server.send(OK + "HTTP/1.1 200 Unasked\n\n");
            assertThat(client.head() + client.head()).isEqualTo("HTTP/1.1 200 OK\nContent-Length: 5\n\n" + OK);
            assertThat(server.rest())
                    .as("a server that sends too much is not used again")
                    .isEmpty();
        }
    }
}
