package io.usher.evaluation;

import io.usher.evaluation.farm.LoggedFarm;
import io.usher.trace.Trace;
import org.jspecify.annotations.Nullable;

/**
 * What a comparison knows of a user's trace.
 *
 * @param jobs as they are replayed
 * @param farm the servers, if they were worked out from the log
 * @param stretched whether the arrivals were stretched to another load than the log's
 */
public record ReplayedTrace(
        Trace jobs,
        Sidecar sidecar,
        TraceSummary summary,
        @Nullable LoggedFarm farm,
        boolean stretched) {
    ReplayedTrace withJobs(Trace others) {
        return new ReplayedTrace(others, sidecar, summary, farm, true);
    }

    ReplayedTrace withSidecar(Sidecar other) {
        return new ReplayedTrace(jobs, other, summary, farm, stretched);
    }
}
