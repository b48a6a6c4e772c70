package io.usher.live.estimate;

import static java.util.Objects.requireNonNullElse;

import io.usher.model.server.Server;
import io.usher.model.server.ServiceModel;
import io.usher.model.validation.Limits;
import io.usher.model.validation.Require;
import org.jspecify.annotations.Nullable;

/**
 * What was learned of one server, to keep across a restart.
 *
 * @param declaredWorkers those that its definition had, since a change to them outranks what was learned
 * @param workers null unless they were confirmed. This and the rest are the parts of its {@link ServiceModel}.
 */
public record SavedServer(
        String id,
        @Nullable String address,
        SpeedEstimator.Saved speed,
        int declaredWorkers,
        @Nullable Integer workers,
        @Nullable Double cores,
        @Nullable Double knee,
        @Nullable Double roundTrip) {
    public SavedServer {
        Require.present("id", id);
        Require.present("speed", speed);
        if (workers != null) {
            Require.between("workers", workers.intValue(), 1, Limits.WORKERS);
        }
        if (cores != null) {
            Require.between("cores", cores, 1, Limits.JOBS_IN_FLIGHT);
        }
        if (knee != null) {
            Require.between("knee", knee, 1, Limits.WORKERS);
        }
        if (roundTrip != null) {
            Require.nonNegative("roundTrip", roundTrip);
        }
    }

    /** @param model null unless one is confirmed */
    static SavedServer of(Server server, SpeedEstimator.Saved speed, @Nullable ServiceModel model) {
        ServiceModel parts = requireNonNullElse(model, ServiceModel.UNLIMITED);
        return new SavedServer(
                server.id(),
                server.address(),
                speed,
                server.workers(),
                parts.workers() == ServiceModel.ANY ? null : Math.min(Limits.WORKERS, parts.workers()),
                parts.shares() ? parts.cores() : null,
                Double.isFinite(parts.knee()) ? parts.knee() : null,
                parts.roundTrip() > 0 ? parts.roundTrip() : null);
    }

    /** Null if none was confirmed. */
    @Nullable
    ServiceModel model() {
        return workers == null && cores == null
                ? null
                : new ServiceModel(
                        requireNonNullElse(workers, ServiceModel.ANY),
                        requireNonNullElse(cores, Double.POSITIVE_INFINITY),
                        cores == null || knee == null ? Double.POSITIVE_INFINITY : knee,
                        requireNonNullElse(roundTrip, 0.0));
    }
}
