package io.usher.live.supervisor;

import io.usher.live.decision.BoundPolicy;
import io.usher.live.estimate.FarmEstimate;
import io.usher.live.estimate.ServerEstimate;
import io.usher.live.ledger.Backend;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Where the policy of a tracked system comes from: its definition, or a replay of its recent jobs. */
interface PolicySource {
    /**
     * A policy for the servers that are up, or the reason why there is none.
     *
     * @param policy null if the fallback rule is to decide
     */
    record Offer(@Nullable BoundPolicy policy, RuleCause cause, String reason) {}

    /** Starts any background work that is due, takes in what has ended, and says what there is. It never waits. */
    Offer offer(FarmEstimate farm, long completions, double now);

    /** The result of the latest replay, if there has been one. */
    default @Nullable ReplayGain replay() {
        return null;
    }

    /** Whether the latest replay could not explain the response times that were measured. */
    default boolean unexplained() {
        return false;
    }

    void stop();

    static List<Backend> backends(List<ServerEstimate> servers) {
        return servers.stream().map(ServerEstimate::backend).toList();
    }
}
