package io.usher.model;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Finds a server's position by its id. Past the model, servers are known by position alone. */
public final class ServerIndex {
    private final Map<String, Integer> positions = new LinkedHashMap<>();

    ServerIndex(List<Server> servers) {
        servers.forEach(server -> positions.put(server.id(), positions.size()));
    }

    public Optional<Integer> find(String id) {
        return Optional.ofNullable(positions.get(id));
    }

    /** The position of the server that {@code field} names. */
    public int of(String field, String id) {
        Integer position = positions.get(id);
        if (position == null) {
            throw new InvalidInputException(
                    field, Words.quote(id) + " is not a server of this system", Words.suggest(id, positions.keySet()));
        }
        return position;
    }
}
