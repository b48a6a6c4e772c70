package io.usher.relay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.usher.testing.ExternalTools;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import org.apache.commons.lang3.function.Failable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The HTTP relay between a client and a server that the test both plays. */
class RelayTest extends RelayRig {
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

    /** Such is all that nginx sends from 1.29.7 on, unless it is told to say more. */
    @Test
    void aPlainRequestFromAPrivateAddressIsAProxys() throws IOException {
        try (Wire client = Wire.to(web).send(GET);
                Wire server = Wire.accept(listener)) {
            assertThat(server.head()).doesNotContain("X-Forwarded");
        }
    }

    @Test
    void asTheFirstProxyItSaysWhoTheClientIs() throws IOException {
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

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theLastBytesOfAWebSocketReachASlowReader(boolean fromClient) throws IOException {
        try (Wire client = Wire.to(web).send("GET / HTTP/1.1\nConnection: upgrade\nUpgrade: websocket\n\n");
                Wire server = Wire.accept(listener)) {
            server.head();
            server.send("HTTP/1.1 101 Switching\nUpgrade: websocket\n\n");
            client.head();
            assertAllArrivesAfterAClose(fromClient ? client : server, fromClient ? server : client);
        }
    }

    @Test
    void theEndOfAReplyReachesASlowReader() throws IOException {
        try (Wire client = Wire.to(web).send(GET);
                Wire server = Wire.accept(listener)) {
            server.head();
            server.send("HTTP/1.1 200 OK\n\n");
            client.head();
            assertAllArrivesAfterAClose(server, client);
        }
    }

    /** It is more than the kernel's buffers take, so the relay still has some of it when it hears of the close. */
    private static void assertAllArrivesAfterAClose(Wire from, Wire to) throws IOException {
        int length = 32 << 20;
        CompletableFuture<Void> sent = CompletableFuture.runAsync(Failable.asRunnable(() -> {
            from.socket().getOutputStream().write(new byte[length]);
            from.close();
        }));
        int read = 0;
        for (int next; (next = to.bytes(1 << 16).length()) > 0; LockSupport.parkNanos(500_000)) {
            read += next;
        }
        sent.join();
        assertThat(read).isEqualTo(length);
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
    }

    @Test
    void aRequestThatAServerMayHaveSeenIsNotSentAgain() throws IOException {
        define("other", server("a", Wire.address(listener)) + "," + server("b", Wire.address(listener)));
        try (Wire client = Wire.to(other).send(GET)) {
            Wire.accept(listener).close();
            assertThat(client.rest()).startsWith("HTTP/1.1 502");
        }
        try (Wire proxy = Wire.to(web).send(GET);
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
