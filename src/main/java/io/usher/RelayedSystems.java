package io.usher;

import io.usher.catalog.Catalog;
import io.usher.catalog.SystemName;
import io.usher.model.server.Address;
import io.usher.model.server.Server;
import io.usher.model.system.HoldSettings;
import io.usher.model.system.QueueKnowledge;
import io.usher.model.system.SystemDefinition;
import io.usher.model.validation.InvalidInputException;
import io.usher.relay.RelaySettings;
import java.util.List;
import java.util.Map;

/** The systems that relays define by listing their servers in the settings. */
final class RelayedSystems {
    private RelayedSystems() {}

    /**
     * Tells whether there were any.
     *
     * @param own the address of the service's API
     */
    static boolean load(Map<String, RelaySettings> relays, Address.Tcp own, Catalog catalog) {
        relays.forEach((name, relay) -> {
            if (relay.servers().isEmpty() && relay.patience() != null) {
                throw new InvalidInputException(
                        "usher.relays." + name + ".patience",
                        "is only for a system that the relay's servers define",
                        "Give the system's file a hold.patience instead");
            }
            if (!relay.servers().isEmpty()) {
                catalog.loadFromSettings(
                        name, InvalidInputException.within("usher.relays." + name, () -> system(name, relay, own)));
            }
        });
        return relays.values().stream().anyMatch(relay -> !relay.servers().isEmpty());
    }

    private static SystemDefinition system(String name, RelaySettings relay, Address.Tcp own) {
        SystemName.require(name);
        Address listen = relay.address();
        List<Address> servers = relay.servers().stream()
                .map(text -> Address.of("servers", text))
                .distinct()
                .toList();
        for (Address server : servers) {
            if (server.reaches(listen)) {
                throw new InvalidInputException(
                        "servers", server + " is the relay itself", "Have the relay listen on another port");
            }
            if (server.reaches(own)) {
                throw new InvalidInputException(
                        "servers",
                        server + " is where Usher serves its own API and console",
                        "Move those, as with --server.port=8081");
            }
        }
        return SystemDefinition.of(
                        QueueKnowledge.SIZES,
                        servers.stream()
                                .map(server -> Server.at(server.toString(), server.toString()))
                                .toList())
                .withTrafficToLearn()
                .withHold(HoldSettings.DEFAULT.withPatience(
                        relay.patience() == null
                                ? null
                                : (Double) ((double) relay.patience().toMillis() / 1e3)));
    }
}
