package io.usher.live.decision;

import io.usher.live.ledger.Backend;
import io.usher.model.validation.Limits;
import io.usher.policy.Scorer;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;

/** The server with the fewest jobs wins. It reads the counts in the ledger, and no merit can outweigh a job. */
public final class LeastConnections {
    public static final String NAME = "least-connections";

    /** Of equally busy servers the one of most merit wins, by less than this fraction of a job. */
    static final double TIE_BREAK = 1e-4;

    private LeastConnections() {}

    /** @param fullAt by server, the jobs with which it would turn this one away. It then comes after all others. */
    public static Scorer on(List<Backend> backends, IntToDoubleFunction merit, IntUnaryOperator fullAt) {
        return (job, queues, costs) -> Arrays.setAll(costs, i -> {
            Backend backend = backends.get(i);
            double full = backend.queue().count() >= fullAt.applyAsInt(i) ? Limits.JOBS_IN_FLIGHT : 0;
            return full + backend.likelyJobs() + TIE_BREAK / (1 + merit.applyAsDouble(i));
        });
    }
}
