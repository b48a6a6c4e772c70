package io.usher.cli;

import io.usher.document.JacksonMappers;
import io.usher.model.server.Server;
import io.usher.model.system.HoldSettings;
import io.usher.model.system.QueueKnowledge;
import io.usher.model.system.SystemDefinition;
import java.util.List;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** The short form of a system, for a file that people edit. */
final class SystemFile {
    private SystemFile() {}

    /** The document of a system that learns, without the fields that have their default values. */
    static ObjectNode withoutDefaults(SystemDefinition system) {
        ObjectNode defaults =
                JacksonMappers.JSON.valueToTree(SystemDefinition.of(QueueKnowledge.SIZES, List.of(Server.of("-"))));
        ObjectNode document = JacksonMappers.JSON.valueToTree(system);
        document.path("servers").forEach(server -> removeEqual((ObjectNode) server, defaults.at("/servers/0")));
        removeEqual(document, defaults);
        if (HoldSettings.DEFAULT.equals(system.hold())) {
            document.put("hold", true);
        }
        return document.set("servers", document.remove("servers"));
    }

    private static void removeEqual(ObjectNode fields, JsonNode defaults) {
        fields.properties()
                .removeIf(field ->
                        !field.getKey().equals("id") && field.getValue().equals(defaults.get(field.getKey())));
    }
}
