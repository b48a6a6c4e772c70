package io.usher.live.supervisor;

import io.usher.live.backend.BackendState;
import io.usher.model.policy.TieBreak;
import io.usher.model.state.QueueDetail;
import io.usher.model.state.RequiredState;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.Analysis;
import io.usher.policy.Dispatcher;
import io.usher.policy.Policy;
import java.util.Arrays;
import java.util.List;

/** The rule that decides when no other is shown to be better: the fewest jobs in flight per unit of capacity. */
public final class LeastConnections {
    public static final String NAME = "least-connections";

    /** Of equally busy servers the fastest wins, by a fraction of a job that can outweigh no whole one. */
    private static final double SPEED_TIE_BREAK = 1e-4;

    /** A server that has just failed loses ties for one round, so that its peers show whether the fault is its own. */
    private static final double FAILURE_TIE_BREAK = 0.1;

    private LeastConnections() {}

    public static double score(double jobs, double speed, int workers) {
        return (jobs / workers + SPEED_TIE_BREAK) / speed;
    }

    /** The rule on live servers. With weights, it follows their speeds and workers as they are measured. */
    static BoundPolicy bind(List<BackendState> backends, TieBreak ties, boolean weighted) {
        return new BoundPolicy(
                backends,
                NAME,
                new Dispatcher(
                        (job, queues, costs) -> {
                            int presumed = presumedWorkers(backends);
                            boolean measured = weighted;
                            long latest = 0;
                            for (int i = 0; i < costs.length; i++) {
                                latest = Math.max(latest, backends.get(i).lastTaken());
                                // Weights need both the speed and the workers, and neither is clear where jobs slow
                                // each other down.
                                measured &= !backends.get(i).workersInDoubt()
                                        && !backends.get(i).contended();
                            }
                            for (int i = 0; i < costs.length; i++) {
                                BackendState backend = backends.get(i);
                                boolean justFailed = backend.health().outliers().failedLast()
                                        && latest - backend.lastTaken() < costs.length - 1;
                                double jobs = backend.queue().count() + (justFailed ? FAILURE_TIE_BREAK : 0);
                                costs[i] = measured
                                        ? score(jobs, backend.speed(), workers(backend, presumed))
                                        : jobs + SPEED_TIE_BREAK / (1 + backend.speed());
                            }
                        },
                        ties,
                        backends.size()));
    }

    /**
     * Where some server is known to queue, one that never has is presumed to have as many workers as the largest.
     * Otherwise this is 0.
     */
    public static int presumedWorkers(List<BackendState> backends) {
        int most = 0;
        boolean known = false;
        for (int i = 0; i < backends.size(); i++) {
            BackendState backend = backends.get(i);
            known |= clear(backend);
            most = backend.contended() ? most : Math.max(most, backend.workers());
        }
        return known ? most : 0;
    }

    private static boolean clear(BackendState backend) {
        return backend.queues() && !backend.contended();
    }

    /**
     * The workers that a server is weighted by. They measure its capacity only if jobs seem to wait for them, and they
     * share nothing.
     */
    public static int workers(BackendState backend, int presumed) {
        return clear(backend) || backend.workersInDoubt()
                ? backend.workers()
                : Math.max(presumed, backend.server().workers());
    }

    /** The same rule for a replay. */
    public static Policy policy(SystemDefinition system) {
        return new Policy(
                NAME,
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
