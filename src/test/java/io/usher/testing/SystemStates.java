package io.usher.testing;

import tools.jackson.databind.JsonNode;

/** Reads what the state route of a system answers. */
public final class SystemStates {
    private SystemStates() {}

    /** The sum of a field over the servers. */
    public static int total(JsonNode state, String field) {
        return state.path("servers")
                .valueStream()
                .mapToInt(queue -> queue.path(field).asInt())
                .sum();
    }
}
