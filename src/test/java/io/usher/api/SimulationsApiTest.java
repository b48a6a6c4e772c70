package io.usher.api;

import static org.assertj.core.api.Assertions.assertThat;

import io.usher.model.validation.Limits;
import io.usher.testing.CommandRun;
import io.usher.testing.RunningService;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

@ExtendWith(RunningService.Shared.class)
class SimulationsApiTest {
    private static RunningService.Reply start(RunningService service, String body) {
        return service.send("POST", "/v1/simulations", body);
    }

    private static JsonNode finish(RunningService service, String body) {
        RunningService.Reply started = start(service, body);
        assertThat(started.status()).as(started.text()).isEqualTo(202);
        return RunningService.await(
                () -> service.get(started.header("Location")).json(),
                view -> view.path("status").asString().matches("done|failed"));
    }

    @Test
    void itGivesWhatTheCommandGives(RunningService service) {
        JsonNode view = finish(
                service,
                "---\n{servers: [{id: s1}, {id: s2}], jobs: 3000, seed: 5, sizeNoise: 0.5, loads: [0.4, 0.6], policies: [{type: lwl}], baselines: [peak-ewma]}");
        assertThat(view.path("progress").asDouble()).isEqualTo(1);
        assertThat(view.path("report"))
                .isEqualTo(CommandRun.run(
                                "compare",
                                "--servers",
                                2,
                                "--jobs",
                                3000,
                                "--seed",
                                5,
                                "--load=0.4,0.6",
                                "--size-noise",
                                0.5,
                                "--policy",
                                "lwl",
                                "--policy",
                                "peak-ewma",
                                "--json")
                        .json());
    }

    @Test
    void itReplaysATrace(RunningService service) {
        JsonNode view = finish(
                service, "servers: [{id: a}]\ntrace: {content: \"time;size\\n0;2,5\\n1;1\"}\npolicies: [{type: jsq}]");
        assertThat(view.at("/report/results/0/meanResponse").asDouble()).isEqualTo(2.5);
    }

    @Test
    void aPolicyThatDoesNotApplyFailsItWithTheReason(RunningService service) {
        JsonNode view = finish(
                service,
                "servers: [{id: a, discipline: srpt}, {id: b, discipline: srpt}]\npolicies: [{type: fpi, basis: {type: round-robin}}]");
        assertThat(view.path("status").asString()).isEqualTo("failed");
        assertThat(view.path("error").asString()).contains("srpt");
    }

    @Test
    void fewRunAtOnceAndEachCanBeCancelled(RunningService service) {
        finish(service, "system: example-fees\njobs: 10\npolicies: [{type: lwl}]");
        String longOne = "system: example-heavy-tail\njobs: 10000000";
        List<String> open = Stream.generate(() -> start(service, longOne).header("Location"))
                .limit(Limits.OPEN_SIMULATIONS)
                .toList();
        assertThat(start(service, longOne).status()).isEqualTo(429);
        assertThat(service.get(open.get(1)).json().path("status").asString()).isEqualTo("queued");
        open.forEach(location ->
                assertThat(service.send("DELETE", location, "").status()).isEqualTo(204));
        assertThat(service.get(open.get(0)).status()).isEqualTo(404);
        assertThat(finish(service, "system: example-fees\njobs: 10\npolicies: [{type: lwl}]")
                        .has("report"))
                .isTrue();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {}|422|system
            {"system": "nobody"}|404|nobody
            {"system": "example-fees", "jobs": 10000001}|422|jobs
            {"system": "example-fees", "staleness": -1}|422|staleness
            {"servers": [{"id": "a"}], "trace": {"content": "a,b,c\\n1,2,3"}}|422|trace.size""")
    void badRequestsAreRefusedAtOnce(String body, int status, String cause, RunningService service) {
        RunningService.Reply reply = start(service, body);
        assertThat(reply.status()).isEqualTo(status);
        assertThat(reply.json().path("detail").asString()).contains(cause);
    }
}
