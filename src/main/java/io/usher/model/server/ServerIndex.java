package io.usher.model.server;

import io.usher.model.text.MessageText;
import io.usher.model.text.NameSuggester;
import io.usher.model.validation.InvalidInputException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Finds a server's position by its id. Past the model, servers are known by position alone. */
public final class ServerIndex {
    private final Map<String, Integer> positions = new LinkedHashMap<>();

    public ServerIndex(List<Server> servers) {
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
                    field,
                    MessageText.quote(id) + " is not a server of this system",
                    NameSuggester.suggest(id, positions.keySet()));
        }
        return position;
    }
}
