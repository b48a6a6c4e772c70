package io.usher.proxy;

import static io.usher.testing.SystemStates.total;
import static org.assertj.core.api.Assertions.assertThat;

import io.usher.testing.ApiClient;
import io.usher.testing.RunningService;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/**
 * What must hold of a proxy and its Usher, however they are run. The system learns, and has the servers s0, s1 and s2.
 */
record SidecarChecks(ApiClient proxy, ApiClient usher, String system, String... credentials) {
    JsonNode await(Predicate<JsonNode> wanted) {
        return RunningService.await(
                () -> usher.get("/v1/systems/" + system + "/state", credentials).json(), wanted);
    }

    /** A busy machine may miss the 10 ms timeout now and then, so a few requests may go elsewhere. */
    void followsUsherAndReportsBack() {
        everyRequestSucceeds();
        JsonNode first = await(state -> total(state, "count") == 0);
        String address = usher.get("/v1/systems/" + system, credentials)
                .json()
                .at("/definition/servers/2/address")
                .asString();
        Stream.of("s0", "s1").forEach(server -> usher.post(system + "/drain", "server: " + server, credentials));
        String[] forged = {
            "X-Usher-Address",
            "127.0.0.1:1",
            "X-Usher-Server",
            "s0",
            "X-Request-Id",
            "same",
            "X-Job-Class",
            "forged",
            "X-Job-Size",
            "x",
            "X-Holding-Cost",
            "x",
            "Origin",
            "https://shop.example"
        };
        long followed = IntStream.range(0, 30)
                .mapToObj(i -> proxy.send("POST", "/orders/" + i + "?ms=1", "12345", forged)
                        .text())
                .filter(("POST of 5 bytes on port " + address.substring(address.indexOf(':') + 1) + "\n")::equals)
                .count();
        Stream.of("s0", "s1")
                .forEach(server -> usher.post(
                        system + "/drain", "{\"server\": \"" + server + "\", \"drained\": false}", credentials));
        assertThat(followed).isGreaterThanOrEqualTo(24);
        JsonNode last = await(
                state -> total(state, "count") == 0 && total(state, "completed") >= total(first, "completed") + 24);
        assertThat(last.at("/estimates/classes").findValuesAsString("name"))
                .contains("/orders/*")
                .doesNotContain("forged");
    }

    void everyRequestSucceeds() {
        for (int i = 0; i < 30; i++) {
            ApiClient.Reply reply = proxy.send(i % 2 == 0 ? "GET" : "POST", "/page?ms=1", i % 2 == 0 ? "" : "abc");
            assertThat(reply.text())
                    .as("%s, status %d", system, reply.status())
                    .startsWith(i % 2 == 0 ? "GET of 0 bytes" : "POST of 3 bytes");
        }
    }
}
