package io.usher.api;

import static org.assertj.core.api.Assertions.assertThat;

import io.usher.testing.RunningService;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(RunningService.Shared.class)
class RefusalsApiTest {
    private static final String FARM =
            "---\n{arrivals: {type: poisson, rate: 0.001}, jobSize: 100, policy: {type: jsq}, hold: %s, servers: [{id: a}]}";

    @Test
    void aRefusedJobGets503WithItsActions(RunningService service) {
        service.put("busy", FARM.formatted("{patience: 150}"));
        assertThat(service.post("busy/jobs", "wait: true\nclient: 203.0.113.9")
                        .json()
                        .at("/actions/1/refuse")
                        .asBoolean())
                .isTrue();
        RunningService.Reply reply = service.post("busy/jobs", "wait: true\nclient: 203.0.113.9");
        assertThat(reply.status()).isEqualTo(503);
        assertThat(reply.header("Content-Type")).isEqualTo("application/problem+json");
        assertThat(Integer.parseInt(reply.header("Retry-After"))).isBetween(50, 150);
        assertThat(reply.json().path("actions").findValuesAsString("server")).containsExactly("refuse", "a");
        assertThat(reply.json().at("/actions/0/breakdown/fee").asDouble()).isBetween(140.0, 150.0);
        assertThat(reply.json().at("/actions/1/wait").asBoolean()).isTrue();
        assertThat(service.post("busy/jobs", "").status())
                .as("a caller that cannot wait")
                .isEqualTo(200);
        assertThat(service.get("/actuator/prometheus").text())
                .contains("usher_refusals_total{reason=\"late\",system=\"busy\"} 1.0")
                .doesNotContain("203.0.113");
        assertThat(service.get("/v1/systems/busy/activity")
                        .json()
                        .at("/routes/0/refused")
                        .asInt())
                .isEqualTo(1);
    }

    @Test
    void aPickHasItsOwnDeadlineOnlyOnASystemWithAPatience(RunningService service) {
        String[] headers = {"X-Usher-Wait", "now", "X-Job-Deadline", "1", "X-Job-Priority", "-2"};
        service.put("picky", FARM.formatted("{patience: 150}"));
        RunningService.Reply reply = service.get("/v1/systems/picky/pick", headers);
        assertThat(reply.status()).isEqualTo(503);
        assertThat(reply.header("Retry-After")).isEqualTo("1");
        assertThat(reply.header("X-Usher-Reason")).contains("cannot finish");
        service.put("picky", FARM.formatted("true"));
        assertThat(service.get("/v1/systems/picky/pick", headers).header("X-Usher-Server"))
                .isEqualTo("a");
        assertThat(service.get("/v1/systems/picky/pick", "X-Job-Priority", "high")
                        .header("X-Usher-Reason"))
                .contains("X-Job-Priority");
    }
}
