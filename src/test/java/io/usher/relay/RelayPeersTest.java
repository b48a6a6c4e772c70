package io.usher.relay;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.ServerSocket;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

/** What real proxies, clients and servers do that a relay must expect. */
class RelayPeersTest extends RelayRig {
    private static final String POST = "POST /a HTTP/1.1\nContent-Length: 2\n\nab";

    @Test
    void aClientThatHalfClosesGetsItsReply() throws IOException {
        try (Wire client = Wire.to(web).send(POST)) {
            client.socket().shutdownOutput();
            try (Wire server = Wire.accept(listener)) {
                assertThat(server.rest())
                        .as("the server hears of it in the end")
                        .endsWith("ab");
                server.send(OK);
            }
            assertThat(client.rest()).startsWith("HTTP/1.1 200");
        }
    }

    @Test
    void soDoesOneThatDoesSoInTheMidstOfItsReply() throws IOException {
        try (Wire client = Wire.to(web).send(POST);
                Wire server = Wire.accept(listener)) {
            server.send("HTTP/1.1 200 OK\nContent-Length: 4\n\nab");
            client.until("\nab");
            LockSupport.parkNanos(150_000_000);
            client.socket().shutdownOutput();
            server.rest();
            server.send("cd");
            assertThat(client.rest()).isEqualTo("cd");
        }
    }

    @Test
    void oneThatDoesSoWhileItIsHeldIsToldThatItsRequestDidNotRun() throws IOException {
        usher.post("web/jobs", "id: blocker");
        try (Wire client = Wire.to(web).send(POST)) {
            client.socket().shutdownOutput();
            assertThat(client.rest()).startsWith("HTTP/1.1 503");
        }
        usher.post("web/completions", "id: blocker\noutcome: aborted");
        assertNothingElseReachedTheServer();
    }

    /** nginx does so under proxy_intercept_errors. */
    @Test
    void anErrorCountsAlthoughTheProxyClosesOnceItHasTheHead() throws IOException {
        Wire proxy = Wire.to(web).send(GET);
        try (Wire server = Wire.accept(listener)) {
            server.head();
            server.send("HTTP/1.1 500 Broken\nContent-Length: 4\n\n");
            proxy.head();
            proxy.close();
            server.rest();
        }
        assertThat(awaitInFlight(0).at("/servers/0/failed").asInt()).isEqualTo(1);
    }

    private Wire keptConnection(Wire client, ServerSocket server) throws IOException {
        client.send(GET);
        Wire kept = Wire.accept(server);
        kept.head();
        kept.send(OK);
        client.head();
        return kept;
    }

    @Test
    void aGetThatMeetsTheCloseOfAnIdleConnectionIsSentAgainAndBlamesNobody() throws IOException {
        try (Wire client = Wire.to(other)) {
            try (Wire kept = keptConnection(client, listener)) {
                client.send("GET /again HTTP/1.1\n\n");
                assertThat(kept.head()).startsWith("GET /again");
            }
            try (Wire fresh = Wire.accept(listener)) {
                assertThat(fresh.head()).startsWith("GET /again");
                fresh.send(OK);
                assertThat(client.head()).isEqualTo(OK);
            }
        }
        JsonNode state = await("other", now -> now.at("/servers/0/completed").asInt() == 2);
        assertThat(state.at("/servers/0/failed").asInt()).isZero();
    }

    @Test
    void ifThatServerHasDiedItGoesToAnotherWhole() throws IOException {
        try (ServerSocket dying = Wire.listen();
                Wire client = Wire.to(other)) {
            define("other", server("a", Wire.address(listener)) + "," + server("b", Wire.address(dying)));
            usher.post("other/drain", "server: b");
            try (Wire kept = keptConnection(client, listener)) {
                usher.post("other/drain", "server: b\ndrained: false");
                usher.post("other/drain", "server: a");
                try (Wire doomed = keptConnection(client, dying)) {
                    client.send("GET /again HTTP/1.1\n\n");
                    doomed.head();
                    usher.post("other/drain", "server: a\ndrained: false");
                    dying.close();
                }
                try (Wire fresh = Wire.accept(listener)) {
                    assertThat(fresh.head()).startsWith("GET /again");
                }
            }
        }
    }

    @Test
    void aPostNeverRisksAnIdleConnection() throws IOException {
        try (Wire client = Wire.to(other);
                Wire kept = keptConnection(client, listener)) {
            client.send(POST);
            assertThat(kept.rest()).isEmpty();
            Wire.accept(listener).close();
            assertThat(client.rest()).startsWith("HTTP/1.1 502");
        }
    }

    /**
     * One client brings nearly all the work under a name, and then the same beside requests that have no such header.
     */
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aClientCannotNameAnotherBehindAProxyThatSetsNoHeader(boolean proxySetsIt) throws IOException {
        // Each case comes from an address of its own, as another proxy would.
        String proxy = proxySetsIt ? "127.0.0.2" : "127.0.0.3";
        for (int request = 0; request < 400; request++) {
            String name = request % 8 == 0 ? "198.51.100." + request / 8 : "203.0.113.9";
            String header = request % 16 == 0 && !proxySetsIt ? "" : "X-Forwarded-For: " + name + "\n";
            try (Wire client = Wire.from(proxy, web).send("GET /a HTTP/1.1\n" + header + "\n");
                    Wire server = Wire.accept(listener)) {
                server.head();
                server.send(OK);
                client.head();
            }
        }
        JsonNode state = await(now -> !proxySetsIt || !now.path("overShare").isEmpty());
        assertThat(state.path("overShare").toString().contains("203.0.113.0/24"))
                .isEqualTo(proxySetsIt);
    }
}
