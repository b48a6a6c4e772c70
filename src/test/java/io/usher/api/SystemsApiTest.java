package io.usher.api;

import static io.usher.testing.NumberAssertions.assertClose;
import static org.assertj.core.api.Assertions.assertThat;

import io.usher.model.validation.Limits;
import io.usher.testing.RunningService;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

@ExtendWith(RunningService.Shared.class)
class SystemsApiTest {
    private static final String FARM = """
            arrivals: {type: poisson, rate: 1}
            jobSize: {type: exponential, mean: 1}
            servers: [{id: a, address: "10.0.0.1:80"}, {id: "=b"}]
            policy: {type: fpi, basis: {type: round-robin}}
            """;
    private static final String REQUEST = "job: {size: 1}\nservers: [{id: a, backlog: 0}, {id: \"=b\", backlog: 2}]";

    private final RunningService service;

    SystemsApiTest(RunningService service) {
        this.service = service;
    }

    @Test
    void createsReplacesListsAndDeletes() {
        RunningService.Reply created = service.put("life", FARM, "Content-Type", "application/yaml");
        assertThat(created.status()).isEqualTo(201);
        assertThat(created.header("Location")).isEqualTo("/v1/systems/life");
        assertThat(created.json().at("/definition/servers/0/discipline").asString())
                .isEqualTo("fcfs");
        assertThat(created.json().at("/analysis/load").asDouble()).isEqualTo(0.5);

        RunningService.Reply replaced =
                service.put("life", created.json().path("definition").toString(), "If-Match", created.header("ETag"));
        assertThat(replaced.status()).isEqualTo(200);
        assertThat(replaced.json().path("definition")).isEqualTo(created.json().path("definition"));
        assertThat(service.put("life", FARM, "If-Match", created.header("ETag")).status())
                .isEqualTo(412);
        assertThat(service.put("life", FARM, "If-None-Match", "*").status()).isEqualTo(412);

        JsonNode decision = service.decide("life", REQUEST).json();
        assertThat(decision.path("revision").asInt()).isEqualTo(2);
        assertThat(decision.path("address").asString()).isEqualTo("10.0.0.1:80");
        assertThat(service.get("/v1/systems").json().findValuesAsString("name")).contains("life", "example-fees");

        assertThat(service.send("DELETE", "/v1/systems/life", "").status()).isEqualTo(204);
        assertThat(service.get("/v1/systems/life").status()).isEqualTo(404);
    }

    @Test
    void givesADefinitionAsYaml() {
        assertThat(service.get("/v1/systems/example-fees", "Accept", "application/yaml")
                        .text())
                .contains("delay: \"waiting\"")
                .doesNotContain("null");
    }

    @Test
    void explainsTheBundledDecision() {
        JsonNode decision = service.send(
                        "POST",
                        "/v1/systems/example-fees/decisions",
                        SwaggerExamples.DECISION,
                        "Content-Type",
                        "application/x-www-form-urlencoded")
                .json();
        assertThat(decision.path("policy").asString()).isEqualTo("fpi(round-robin)");
        assertThat(decision.path("sequence").toString()).isEqualTo("[\"secondary\",\"primary\"]");
        assertThat(decision.at("/actions/0/breakdown/fee").asDouble()).isEqualTo(4);
        assertThat(decision.at("/actions/1/breakdown/own").asDouble()).isEqualTo(3.768);
        assertClose(decision.at("/actions/1/breakdown/future").asDouble(), 2.307, 0, 5e-4);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            PUT    | /v1/systems/example-fees           | FARM                     | 409 | read-only
            DELETE | /v1/systems/example-fees           | ``                       | 409 | read-only
            PUT    | /v1/systems/a%20b                  | FARM                     | 422 | not a usable system name
            PUT    | /v1/systems/x                      | {"servers": [            | 400 | not valid JSON
            PUT    | /v1/systems/x                      | ``                       | 400 | empty
            GET    | /v1/systems/example-fee            | ``                       | 404 | Did you mean 'example-fees'
            GET    | /v2                                | ``                       | 404 | no such route
            POST   | /v1/systems                        | ``                       | 405 | POST
            POST   | /v1/systems/example-fees/decisions | {"job": {"size": NaN}}   | 400 | finite number
            POST   | /v1/systems/example-fees/decisions | {"job": {"size": -1}}    | 422 | job.size
            POST   | /v1/systems/example-fees/decisions | job: {size: 1, eligible: []} | 503 | No server
            GET    | /v1/systems/example-fees/value-function?max=x    | ``         | 400 | max
            GET    | /v1/systems/example-fees/value-function?max=NaN  | ``         | 422 | max
            GET    | /v1/systems/example-fees/value-function?points=150000 | ``    | 422 | fewer points
            GET    | /v1/systems/example-fees/value-function?server=x | ``         | 422 | not a server
            """)
    void answersBadRequestsWithAProblem(String method, String path, String body, int status, String detail) {
        RunningService.Reply reply = service.send(method, path, body.equals("FARM") ? FARM : body);
        assertThat(reply.status()).isEqualTo(status);
        assertThat(reply.header("Content-Type")).isEqualTo("application/problem+json");
        assertThat(reply.json().path("detail").asString())
                .contains(detail, reply.json().path("fix").asString());
    }

    @Test
    void refusesABodyPastTheLimit() {
        assertThat(service.put("large", " ".repeat(Limits.DOCUMENT_BYTES + 1)).status())
                .isEqualTo(413);
    }

    @Test
    void givesValueFunctionsAsJsonAndCsv() {
        service.put("tables", FARM.replace("id: a", "id: \"-a\""));
        JsonNode tables = service.get("/v1/systems/tables/value-function?max=4&points=3")
                .json()
                .path("tables");
        assertThat(tables).hasSize(1);
        assertThat(tables.at("/0/rows")).hasSize(6);
        List<String> csv = service.get("/v1/systems/tables/value-function?max=4&points=3", "Accept", "text/csv")
                .text()
                .lines()
                .toList();
        assertThat(csv.get(0)).isEqualTo("servers,phase,backlog,value");
        assertThat(csv.get(6))
                .isEqualTo("\"'-a, =b\",2,4," + tables.at("/0/rows/5/2").asDouble());
    }

    @Test
    void countsDecisionsWhileTheSystemExists() {
        service.put("metered", FARM);
        service.decide("metered", REQUEST);
        assertThat(service.get("/actuator/prometheus").text())
                .contains("usher_decisions_total{server=\"a\",system=\"metered\"} 1.0")
                .contains(
                        "usher_decision_seconds_count{system=\"metered\"} 1",
                        "usher_precompute_seconds_count",
                        "cache_gets_total{cache=\"tables\"");
        service.send("DELETE", "/v1/systems/metered", "");
        assertThat(service.get("/actuator/prometheus").text()).doesNotContain("metered");
    }

    @Test
    void answersItsProbesAndNoOtherActuatorRoute() {
        assertThat(service.get("/actuator/health/readiness").status()).isEqualTo(200);
        assertThat(service.get("/actuator/health/liveness").status()).isEqualTo(200);
        assertThat(service.get("/actuator/env").status()).isEqualTo(404);
    }
}
