package io.usher.live;

import io.usher.live.decision.Congestion;
import io.usher.live.decision.Rules;
import io.usher.live.estimate.FarmEstimate;
import io.usher.live.estimate.ServerEstimate;
import org.jspecify.annotations.Nullable;

/**
 * What the learner last published, and all that a decision knows beside the ledger.
 *
 * @param holding whether jobs that can wait are to be held
 */
record Snapshot(Revision revision, FarmEstimate farm, Rules rules, boolean holding, Congestion congestion) {
    /** Finds a server by its id, or else by its address. */
    @Nullable
    ServerEstimate find(@Nullable String name) {
        int position = revision.position(name);
        return position < 0 ? null : farm.servers().get(position);
    }
}
