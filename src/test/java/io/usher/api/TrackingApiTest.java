package io.usher.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.usher.testing.ApiClient;
import io.usher.testing.RunningService;
import io.usher.testing.WebApplication;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

@ExtendWith(RunningService.Shared.class)
class TrackingApiTest {
    private static final String FARM = "{learn: true, servers: [{id: a, address: 'a:80'}, {id: é, address: 'b:80'}]}";

    private static int inFlight(RunningService service, String system) {
        return service.get("/v1/systems/" + system + "/state")
                .json()
                .path("servers")
                .valueStream()
                .mapToInt(queue -> queue.path("count").asInt())
                .sum();
    }

    @Test
    void jobsAreReservedRenewedAndCompleted(RunningService service) {
        RunningService.Reply created = service.put("tracked", "---\n" + FARM);
        assertThat(created.status()).isEqualTo(201);
        assertThat(created.json().path("definition").propertyNames()).doesNotContain("arrivals", "jobSize");
        JsonNode first =
                service.post("tracked/jobs", "{\"id\": \"r1\", \"size\": 2}").json();
        assertThat(first.path("id").asString()).isEqualTo("r1");
        assertThat(first.path("actions")).hasSize(2);
        assertThat(service.post("tracked/jobs", "{\"id\": \"r1\"}").json().path("server"))
                .isEqualTo(first.path("server"));
        String made = service.post("tracked/jobs", "").json().path("id").asString();
        service.put("tracked", created.json().path("definition").toString());
        assertThat(inFlight(service, "tracked")).isEqualTo(2);

        assertThat(service.post("tracked/completions", "[{\"id\": \"r1\"}, {\"outcome\": \"ok\"}]")
                        .json()
                        .path("field")
                        .asString())
                .isEqualTo("[1].id");
        assertThat(service.post("tracked/completions", "[{\"id\": \"r1\", \"outcome\": \"FAILED\"}, {\"id\": \"x\"}]")
                        .text())
                .isEqualTo("{\"matched\":1,\"unmatched\":1}");
        assertThat(service.post("tracked/completions", "id: " + made).status()).isEqualTo(200);
        assertThat(inFlight(service, "tracked")).isZero();
        assertThat(service.get("/actuator/prometheus").text())
                .contains(
                        "usher_completions_total{outcome=\"failed\",system=\"tracked\"} 1",
                        "usher_leases_expired_total{system=\"tracked\"} 0");
        service.send("DELETE", "/v1/systems/tracked", "");
        assertThat(service.get("/actuator/prometheus").text()).doesNotContain("system=\"tracked\"");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "'\"status\":\"200\"'|ok",
                "'\"status\":\"502\"'|failed",
                "'\"status\":\"429\"'|refused",
                "'\"status\":\"499\"'|aborted",
                "'\"status\":\"200\",\"ended\":\"SD\"'|aborted",
                "'\"status\":\"200\",\"complete\":\"\"'|aborted",
                "'\"outcome\":\"failed\"'|failed"
            })
    void aDatagramsOutcomeCountsEvenAfterABadEntry(String fields, String outcome, RunningService service)
            throws IOException {
        service.send("DELETE", "/v1/systems/outcomes", "");
        service.put("outcomes", "---\n" + FARM);
        service.post("outcomes/jobs", "id: u");
        byte[] line =
                ("[{\"system\":\"outcomes\",\"id\":\"x\",\"status\":1e99,\"server\":\"1.2.3.4:99999999999\"}, 7, {\"system\":\"outcomes\",\"id\":\"u\","
                                + fields + "}]")
                        .getBytes(UTF_8);
        try (DatagramSocket socket = new DatagramSocket()) {
            socket.send(new DatagramPacket(
                    line,
                    line.length,
                    new InetSocketAddress("127.0.0.1", URI.create(service.url()).getPort())));
        }
        RunningService.await(
                () -> service.get("/actuator/prometheus").text(),
                text -> text.contains("usher_completions_total{outcome=\"" + outcome + "\",system=\"outcomes\"} 1"));
        JsonNode state = service.get("/v1/systems/outcomes/state").json();
        assertThat(state.at("/servers/0/failed").asInt())
                .isEqualTo(outcome.equals("failed") || outcome.equals("refused") ? 1 : 0);
        assertThat(state.at("/estimates/samples").asInt()).isEqualTo(outcome.equals("ok") ? 1 : 0);
    }

    @Test
    void aCallerThatCanWaitIsHeldAndNoOtherIs(RunningService service) {
        JsonNode definition = service.put(
                        "holds",
                        "arrivals: {type: poisson, rate: 0.001}\njobSize: 100\npolicy: {type: lwl}\nhold: true\nservers: [{id: a}, {id: b}]")
                .json()
                .path("definition");
        assertThat(definition.path("hold").toString()).isEqualTo("{\"max\":30.0,\"maxJobs\":2000}");
        Stream.of("id: x", "id: y").forEach(job -> service.post("holds/jobs", job));
        assertThat(service.get("/v1/systems/holds/pick", "X-Usher-Wait", "later")
                        .status())
                .isEqualTo(401);
        CompletableFuture<ApiClient.Reply> reply =
                service.start("POST", "/v1/systems/holds/jobs", "{\"id\": \"z\", \"wait\": true}");
        RunningService.await(
                () -> service.get("/actuator/prometheus").text(),
                text -> text.contains("usher_held_jobs{system=\"holds\"} 1"));
        service.post("holds/completions", "id: y");
        JsonNode decision = reply.join().json();
        assertThat(decision.path("held").asDouble()).isPositive();
        assertThat(decision.path("actions")
                        .valueStream()
                        .map(action -> action.path("server").asString()
                                + action.path("wait").asString("")))
                .containsExactly("b", "atrue");
        assertThat(service.get("/v1/systems/holds/pick").header("X-Usher-Server"))
                .isNotNull();
        assertThat(service.get("/actuator/prometheus").text())
                .contains(
                        "usher_hold_wait_seconds_count{system=\"holds\"} 1",
                        "usher_server_limit{server=\"a\",system=\"holds\"} 1");
        assertThat(service.put("holds", "learn: true\nhold: {max: 0}\nservers: [{id: a}]")
                        .json()
                        .path("field")
                        .asString())
                .isEqualTo("hold.max");
    }

    @Test
    void pickTakesAnyPathThatABrowserSends(RunningService service) throws IOException {
        service.put("paths", "---\n" + FARM);
        try (Socket socket = new Socket("127.0.0.1", URI.create(service.url()).getPort())) {
            socket.getOutputStream()
                    .write(("GET /v1/systems/paths/pick/a[1]{b}^|?q=[{^|}]" + "x".repeat(9000)
                                    + " HTTP/1.1\r\nHost: localhost\r\n\r\n")
                            .getBytes(UTF_8));
            assertThat(WebApplication.readUntil(socket.getInputStream(), "\r\n\r\n"))
                    .contains("HTTP/1.1 200", "X-Usher-Server: a");
        }
    }

    @Test
    void pickAlwaysAnswers200WithAServerOrAReason(RunningService service) {
        service.put("picked", "---\n" + FARM);
        for (String method : List.of("GET", "POST", "HEAD", "DELETE", "OPTIONS")) {
            RunningService.Reply reply = service.send(
                    method, "/v1/systems/picked/pick/any/path;x?y", "body", "X-Request-Id", "one", "X-Job-Size", "-");
            assertThat(List.of(
                            reply.status(),
                            reply.header("Content-Length"),
                            reply.header("X-Usher-Server"),
                            reply.header("X-Usher-Address")))
                    .containsExactly(200, "0", "a", "a:80");
        }
        Map<String, RunningService.Reply> abstentions = new HashMap<>(Map.of(
                "no system", service.get("/v1/systems/nobody/pick"),
                "X-Job-Size", service.get("/v1/systems/picked/pick", "X-Job-Size", "NaN"),
                "not a number", service.get("/v1/systems/picked/pick", "X-Holding-Cost", "much"),
                "another site", service.get("/v1/systems/picked/pick", "Sec-Fetch-Site", "cross-site")));
        service.post("picked/drain", "server: a");
        service.post("picked/drain", "server: é");
        abstentions.put("No server", service.get("/v1/systems/picked/pick"));
        abstentions.forEach((reason, reply) -> {
            assertThat(List.of(reply.status(), reply.header("Content-Length"))).containsExactly(200, "0");
            assertThat(reply.header("X-Usher-Server")).isNull();
            assertThat(reply.header("X-Usher-Reason")).contains(reason);
        });
        assertThat(service.post("picked/jobs", "{}").status()).isEqualTo(503);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{\"system\": \"udp\", \"id\": \"u\"}",
                "<134>Dec 21 10:00:00 lb haproxy[77]: {\"system\":\"udp\",\"id\":\"u\",\"status\":\"-1\",\"ended\":\"CD\"}\n",
                "<190>usher: [ {\"system\":\"nobody\",\"id\":\"u\"}, {}, {\"system\":\"udp\",\"id\":\"u\",\"server\":\"a:80, b:80\",\"status\":\"200\",\"duration\":\"0.001, 0.250\"}]",
                "{\"logger\":\"http.log.access\",\"status\":200,\"resp_headers\":{\"X-Usher-Job\":[\"udp u\"]}}"
            })
    void completionsComeOverUdpWhateverElseDoes(String line, RunningService service) throws IOException {
        service.put("udp", "---\n" + FARM);
        service.post("udp/jobs", "id: u");
        assertThat(inFlight(service, "udp")).isEqualTo(1);
        try (DatagramSocket socket = new DatagramSocket()) {
            for (String text : List.of("", "junk", "{\"system\": [", "{\"system\": \"nobody\", \"id\": \"u\"}", line)) {
                socket.send(new DatagramPacket(
                        text.getBytes(UTF_8),
                        text.length(),
                        new InetSocketAddress(
                                "127.0.0.1", URI.create(service.url()).getPort())));
            }
        }
        assertThat(RunningService.await(() -> inFlight(service, "udp"), count -> count == 0))
                .isZero();
    }
}
