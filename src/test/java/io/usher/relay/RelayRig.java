package io.usher.relay;

import static org.assertj.core.api.Assertions.assertThat;

import io.usher.testing.ExternalTools;
import io.usher.testing.RunningService;
import java.io.IOException;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.function.Predicate;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

/** A service with two HTTP relays, whose one server each test plays itself. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class RelayRig {
    static final String GET = "GET /a HTTP/1.1\nHost: h\n\n";
    static final String OK = "HTTP/1.1 200 OK\nContent-Length: 0\n\n";

    final int web = ExternalTools.freePort();

    /** It keeps connections alive, is the first proxy, and has a timeout of a second. */
    final int other = ExternalTools.freePort();

    RunningService usher;
    ServerSocket listener;

    @BeforeAll
    void start(@TempDir Path folder) {
        usher = new RunningService(
                folder,
                "--usher.dns-server=127.0.0.1:" + ExternalTools.freePort(),
                "--usher.put-wait=1s",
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

    static String server(String id, String address) {
        return "{id: " + id + ", limit: 1, address: '" + address + "'}";
    }

    void define(String system, String servers) {
        usher.send("DELETE", "/v1/systems/" + system, "");
        usher.put(system, "learn: true\nhold: true\nservers: [" + servers + "]");
        awaitServing(system, 1);
    }

    void awaitServing(String system, int serving) {
        RunningService.await(
                () -> usher.metric("usher_relay_serving{system=\"" + system + "\"}"), value -> value == serving);
    }

    JsonNode await(Predicate<JsonNode> wanted) {
        return await("web", wanted);
    }

    JsonNode await(String system, Predicate<JsonNode> wanted) {
        return RunningService.await(
                () -> usher.get("/v1/systems/" + system + "/state").json(), wanted);
    }

    JsonNode awaitInFlight(int count) {
        return await(state -> state.at("/servers/0/count").asInt() == count);
    }

    /** Shows that the server has been sent nothing else, since this is the next request that it gets. */
    void assertNothingElseReachedTheServer() throws IOException {
        try (Wire client = Wire.to(web).send("GET /next HTTP/1.1\nHost: h\n\n");
                Wire server = Wire.accept(listener)) {
            assertThat(server.head()).startsWith("GET /next ");
            server.send(OK);
            assertThat(client.head()).isEqualTo(OK);
        }
    }
}
