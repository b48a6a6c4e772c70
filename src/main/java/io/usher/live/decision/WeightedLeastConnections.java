package io.usher.live.decision;

import io.usher.live.estimate.FarmEstimate;
import io.usher.model.state.QueueDetail;
import io.usher.model.state.RequiredState;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.Analysis;
import io.usher.policy.Policy;
import io.usher.policy.Scorer;
import java.util.Arrays;
import java.util.List;

/** The server with the fewest jobs for its capacity wins. Other rules are replayed against this one. */
public final class WeightedLeastConnections {
    private WeightedLeastConnections() {}

    private static double score(double jobs, double speed, int workers) {
        return (jobs / workers + LeastConnections.TIE_BREAK) / speed;
    }

    /** On live servers, with their speeds and workers as they are measured. */
    public static Scorer on(FarmEstimate farm) {
        return (job, queues, costs) -> Arrays.setAll(
                costs,
                i -> score(
                        farm.servers().get(i).backend().likelyJobs(),
                        farm.servers().get(i).speed(),
                        farm.workersOf(farm.servers().get(i))));
    }

    /** For a replay. */
    public static Policy policy(SystemDefinition system) {
        return new Policy(
                LeastConnections.NAME,
                system.policy().ties(),
                RequiredState.ofEach(system, false, QueueDetail.COUNT),
                Analysis.ofLoad(0),
                List.of(),
                random -> (job, queues, costs) -> Arrays.setAll(
                        costs,
                        i -> score(
                                queues.get(i).count(),
                                system.server(i).speed(),
                                system.server(i).workers())));
    }
}
