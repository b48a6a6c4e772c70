package io.usher.live.decision;

import io.usher.live.ledger.Backend;
import io.usher.policy.Scorer;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/** The server with the fewest jobs wins. It reads the counts in the ledger, and no merit can outweigh a job. */
public final class LeastConnections {
    public static final String NAME = "least-connections";

    /** Of equally busy servers the one of most merit wins, by less than this fraction of a job. */
    static final double TIE_BREAK = 1e-4;

    private LeastConnections() {}

    public static Scorer on(List<Backend> backends, IntToDoubleFunction merit) {
        return (job, queues, costs) ->
                Arrays.setAll(costs, i -> backends.get(i).likelyJobs() + TIE_BREAK / (1 + merit.applyAsDouble(i)));
    }
}
