package io.usher.catalog;

import io.usher.model.system.DiscoverySettings;
import java.util.List;
import java.util.function.Consumer;

/** Follows the addresses behind a name. */
public interface ServerDiscovery {
    /** For where no system discovers its servers. */
    ServerDiscovery NONE = (settings, listener) -> () -> {};

    /**
     * Tells the listener, on another thread, of the first list and of each change. No list is empty. Running the result
     * stops it.
     */
    Runnable watch(DiscoverySettings settings, Consumer<List<String>> listener);
}
