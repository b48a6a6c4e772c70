package io.usher.live;

import io.usher.live.estimate.CommonWords;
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

    /** The same, with each word that may be one user's replaced by its hash. */
    public SavedEstimates cleaned(String secret) {
        CommonWords words = new CommonWords(secret);
        return new SavedEstimates(words.toStore(words.fromStore(sizes)), servers);
    }
}
