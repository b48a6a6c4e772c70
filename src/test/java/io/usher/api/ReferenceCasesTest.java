package io.usher.api;

import static io.usher.testing.NumberAssertions.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import io.usher.document.JacksonMappers;
import io.usher.testing.RunningService;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.extension.ExtendWith;
import tools.jackson.databind.JsonNode;

/** Costs computed independently, by brute force over every alignment, and asked for here through HTTP. */
@ExtendWith(RunningService.Shared.class)
class ReferenceCasesTest {
    @TestFactory
    Stream<DynamicTest> everyCaseMatches(RunningService service) {
        return Stream.of("round-robin", "static", "counts")
                .flatMap(file -> JacksonMappers.JSON
                        .readTree(Path.of("src/test/resources/reference", file + ".json"))
                        .valueStream())
                .map(reference -> dynamicTest(reference.path("name").asString(), () -> check(service, reference)));
    }

    private static void check(RunningService service, JsonNode reference) {
        RunningService.Reply system =
                service.put("reference", reference.path("system").toString());
        assertThat(system.status()).as(system.text()).isIn(200, 201);
        if (reference.hasNonNull("meanCost")) {
            assertMatches(system.json().at("/analysis/meanCost"), reference.path("meanCost"));
        }
        for (JsonNode reschedule : reference.path("reschedules")) {
            JsonNode reply = service.send(
                            "POST",
                            "/v1/systems/reference/reschedules",
                            reschedule.path("request").toString())
                    .json();
            assertMatches(reply.path("cost"), reschedule.path("cost"));
            assertMatches(reply.path("costAsBooked"), reschedule.path("costAsBooked"));
        }
        for (JsonNode decision : reference.path("decisions")) {
            JsonNode reply = service.decide(
                            "reference", decision.path("request").toString())
                    .json();
            assertThat(reply.path("actions")).hasSameSizeAs(decision.path("costs"));
            assertThat(reply.path("server")).isEqualTo(reply.at("/actions/0/server"));
            assertThat(reply.path("actions")
                            .valueStream()
                            .map(action -> action.path("cost").asDouble())
                            .toList())
                    .isSorted();
            for (JsonNode action : reply.path("actions")) {
                assertMatches(
                        action.path("cost"),
                        decision.path("costs").path(action.path("server").asString()));
                assertClose(
                        action.path("breakdown")
                                .valueStream()
                                .mapToDouble(JsonNode::asDouble)
                                .sum(),
                        action.path("cost").asDouble(),
                        1e-10,
                        1e-12);
            }
        }
    }

    private static void assertMatches(JsonNode actual, JsonNode expected) {
        assertClose(actual.doubleValue(), expected.doubleValue(), 1e-4, 1e-7);
    }
}
