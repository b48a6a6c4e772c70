package io.usher.live;

import io.usher.live.estimate.SavedServer;
import io.usher.live.estimate.SavedSizes;
import io.usher.model.validation.Require;
import java.util.List;

/** What a tracker has learned, to keep across a restart. */
public record SavedEstimates(SavedSizes sizes, List<SavedServer> servers) {
    public SavedEstimates {
        Require.present("sizes", sizes);
        servers = List.copyOf(Require.present("servers", servers));
    }
}
