package io.usher.api;

import static org.assertj.core.api.Assertions.assertThat;

import io.usher.testing.RunningService;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import tools.jackson.databind.JsonNode;

@ExtendWith(RunningService.Shared.class)
class OpenApiTest {
    @Test
    void theCommittedDescriptionIsCurrent(RunningService service) throws IOException {
        Path file = Path.of("openapi.yaml");
        String generated = service.get("/v3/api-docs.yaml").text();
        if (Boolean.getBoolean("openapi.update")) {
            Files.writeString(file, generated);
        }
        assertThat(Files.readString(file))
                .withFailMessage("openapi.yaml is stale. Run: mvn test -Dtest=OpenApiTest -Dopenapi.update")
                .isEqualTo(generated);
    }

    @Test
    void everyPrefilledExampleWorks(RunningService service) {
        service.get("/v3/api-docs").json().path("paths").forEachEntry((path, methods) -> {
            for (String method : List.of("get", "put", "post", "delete")) {
                if (methods.has(method) && !path.contains("{id}")) {
                    JsonNode operation = methods.path(method);
                    JsonNode body = operation.at("/requestBody/content/application~1json/example");
                    String url = path.replace(
                            "{name}", operation.at("/parameters/0/example").asString(""));
                    RunningService.Reply reply = service.send(method.toUpperCase(Locale.ROOT), url, body.toString());
                    assertThat(reply.status())
                            .as("%s %s: %s", method, url, reply.text())
                            .isBetween(200, 204);
                }
            }
        });
    }

    @Test
    void everyFieldHasAType(RunningService service) {
        service.get("/v3/api-docs")
                .json()
                .at("/components/schemas")
                .forEachEntry((name, schema) -> schema.path("properties")
                        .forEachEntry((field, property) -> assertThat(property.propertyNames())
                                .as("%s.%s", name, field)
                                .containsAnyOf("type", "$ref", "oneOf")));
    }
}
