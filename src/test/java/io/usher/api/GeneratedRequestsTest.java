package io.usher.api;

import static org.assertj.core.api.Assertions.assertThat;

import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import io.usher.testing.ApiClient;
import io.usher.testing.RunningService;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** Requests made from the description, some from its schemas alone and some by changing its examples. */
@ExtendWith(RunningService.Shared.class)
class GeneratedRequestsTest {
    private static final JsonNodeFactory NODES = JsonNodeFactory.instance;
    private static final List<String> TEXTS = List.of(
            "a", "b", "c", "primary", "secondary", "room-1", "example-fees", "", "é\n\"", "lwl", "time,size\n0,1\n1,2");
    private static final double[] NUMBERS = {0, 1, 1, 2, 3, 0.5, 0.25, -1, 1e-15, 1e15, 1e300, 40};

    private final Random random = new Random(Long.getLong("fuzz.seed", 1));
    private JsonNode api;

    private <T> T any(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private JsonNode resolved(JsonNode schema) {
        return schema.has("$ref")
                ? resolved(api.at(schema.path("$ref").asString().substring(1)))
                : schema;
    }

    /** A value of the schema that keeps most of the example, if there is one. */
    private JsonNode generate(JsonNode reference, JsonNode example, int depth) {
        JsonNode schema = resolved(reference);
        boolean keep = !example.isMissingNode() && random.nextInt(14) > 0;
        if (schema.has("oneOf")) {
            JsonNode variant = keep
                    ? NODES.objectNode()
                            .set(
                                    "$ref",
                                    schema.at("/discriminator/mapping")
                                            .path(example.path("type").asString("")))
                    : any(schema.path("oneOf").valueStream().toList());
            return generate(variant, keep ? example : NODES.missingNode(), depth);
        }
        if (keep && example.isValueNode()) {
            return example;
        }
        if (schema.has("enum")) {
            return any(schema.path("enum").valueStream().toList());
        }
        return switch ((schema.path("type").isArray() ? schema.path("type").path(0) : schema.path("type"))
                .asString("object")) {
            case "string" -> NODES.stringNode(any(TEXTS));
            case "number" -> NODES.numberNode(NUMBERS[random.nextInt(NUMBERS.length)]);
            case "integer" -> NODES.numberNode((int) NUMBERS[random.nextInt(NUMBERS.length)]);
            case "boolean" -> NODES.booleanNode(random.nextBoolean());
            case "array" ->
                NODES.arrayNode()
                        .addAll(IntStream.range(0, keep ? example.size() : random.nextInt(depth > 5 ? 1 : 4))
                                .mapToObj(i -> generate(schema.path("items"), example.path(i), depth + 1))
                                .toList());
            default -> object(schema, example, depth);
        };
    }

    private JsonNode object(JsonNode schema, JsonNode example, int depth) {
        ObjectNode object = NODES.objectNode();
        schema.path("properties").forEachEntry((name, field) -> {
            if (example.has(name)
                    || schema.path("required")
                            .valueStream()
                            .anyMatch(each -> each.asString().equals(name))
                    || random.nextInt(14) == 0) {
                object.set(name, generate(field, example.path(name), depth + 1));
            }
        });
        if (schema.path("additionalProperties").isObject()) {
            object.set(any(TEXTS), generate(schema.path("additionalProperties"), NODES.missingNode(), depth + 1));
        }
        return object;
    }

    @Test
    void noneGetsA5xxAndEveryReplyFitsItsSchema(RunningService service) {
        api = service.get("/v3/api-docs").json();
        Map<JsonNode, com.networknt.schema.Schema> schemas = new HashMap<>();
        Set<String> succeeded = new TreeSet<>();
        for (int round = Integer.getInteger("fuzz.rounds", 60); round > 0; round--) {
            api.path("paths")
                    .forEachEntry((path, methods) -> methods.forEachEntry((method, operation) -> {
                        JsonNode content = operation.at("/requestBody/content/application~1json");
                        String body = content.isMissingNode()
                                ? ""
                                : generate(content.path("schema"), content.path("example"), 0)
                                        .toString();
                        String name = operation.at("/parameters/0/example").asString("");
                        String url = path.replaceAll(
                                "\\{\\w+}",
                                name.isEmpty() || (!method.equals("delete") && random.nextInt(3) == 0)
                                        ? SwaggerExamples.NEW_SYSTEM
                                        : name);
                        ApiClient.Reply reply = service.send(method.toUpperCase(Locale.ROOT), url, body);
                        String context = method + " " + url + " " + body + " -> " + reply.text();
                        assertThat(reply.status() < 500
                                        || (reply.status() == 503
                                                && reply.text().contains("No server")))
                                .as(context)
                                .isTrue();
                        JsonNode described = resolved(
                                operation.path("responses").path(reply.status() < 400 ? "" + reply.status() : "4XX"));
                        assertThat(described.isMissingNode()).as(context).isFalse();
                        for (JsonNode media : reply.text().isEmpty()
                                ? List.<JsonNode>of()
                                : described
                                        .path("content")
                                        .valueStream()
                                        .limit(1)
                                        .toList()) {
                            assertThat(schemas.computeIfAbsent(media.path("schema"), this::compile)
                                            .validate(reply.json()))
                                    .as(context)
                                    .isEmpty();
                        }
                        if (reply.status() < 300) {
                            succeeded.add(operation.path("operationId").asString());
                        }
                        if (path.equals("/v1/simulations") && reply.status() == 202) {
                            service.send("DELETE", reply.header("Location"), "");
                        }
                    }));
        }
        Stream.of("primary", "secondary")
                .forEach(
                        server -> service.post(SwaggerExamples.SYSTEM + "/drain", "drained: false\nserver: " + server));
        assertThat(succeeded)
                .contains(
                        "putSystem",
                        "decide",
                        "reschedule",
                        "placeJob",
                        "completeJobs",
                        "startSimulation",
                        "getState",
                        "mapDecisions");
    }

    private com.networknt.schema.Schema compile(JsonNode schema) {
        ObjectNode whole = ((ObjectNode) schema.deepCopy()).set("components", api.path("components"));
        return SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12)
                .getSchema(whole);
    }
}
