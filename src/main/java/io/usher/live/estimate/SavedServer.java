package io.usher.live.estimate;

import io.usher.model.validation.Limits;
import io.usher.model.validation.Require;
import org.jspecify.annotations.Nullable;

/**
 * What was learned of one server, to keep across a restart.
 *
 * @param declaredWorkers those that its definition had, since a change to them outranks what was learned
 * @param workers null unless they were confirmed
 */
public record SavedServer(
        String id,
        @Nullable String address,
        SpeedEstimator.Saved speed,
        int declaredWorkers,
        @Nullable Integer workers) {
    public SavedServer {
        Require.present("id", id);
        Require.present("speed", speed);
        if (workers != null) {
            Require.between("workers", workers.intValue(), 1, Limits.WORKERS);
        }
    }
}
