package io.usher.relay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.ServerSocket;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** What the relay does not pass on. */
class RelayRefusalsTest extends RelayRig {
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
                Arguments.of(431, post + "a: " + "b".repeat(50_000) + "\r\n c".repeat(30)),
                Arguments.of(431, post + "a:b\r\n".repeat(1000) + "a:b"),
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
    void soItDoesWithAResetOnceTheReplyHasBegun() throws IOException {
        try (Wire client = Wire.to(web).send("POST / HTTP/1.1\nTransfer-Encoding: chunked\n\n");
                Wire server = Wire.accept(listener)) {
            server.send("HTTP/1.1 200 OK\n\nhalf");
            client.until("half");
            client.send("zz\n");
            assertThatThrownBy(client::rest).hasMessageContaining("reset");
        }
    }

    @Test
    void aTargetThatIsNoPathIsNotShownEither() throws IOException {
        try (Wire client = Wire.to(web).send("GET alice?next=/ HTTP/1.1\n\n");
                Wire server = Wire.accept(listener)) {
            server.send(OK);
            client.head();
        }
        assertThat(await(state -> !state.at("/estimates/classes").isEmpty()).toString())
                .doesNotContain("alice");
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
}
