package io.usher.live.decision;

import io.usher.live.estimate.FarmEstimate;
import io.usher.live.estimate.ServerEstimate;
import io.usher.policy.Scorer;
import java.util.Arrays;
import java.util.function.ToDoubleFunction;

/** The server with the fewest jobs wins. It reads the counts in the ledger, and no merit can outweigh a job. */
public final class LeastConnections {
    public static final String NAME = "least-connections";

    /** Of equally busy servers the one of most merit wins, by less than this fraction of a job. */
    static final double TIE_BREAK = 1e-4;

    private LeastConnections() {}

    public static Scorer on(FarmEstimate farm, ToDoubleFunction<ServerEstimate> merit) {
        return (job, queues, costs) -> Arrays.setAll(costs, i -> {
            ServerEstimate server = farm.servers().get(i);
            return server.backend().likelyJobs() + TIE_BREAK / (1 + merit.applyAsDouble(server));
        });
    }
}
