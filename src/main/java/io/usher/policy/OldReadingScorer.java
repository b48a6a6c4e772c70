package io.usher.policy;

import io.usher.model.state.Job;
import io.usher.model.state.PlainJob;
import io.usher.model.state.QueueState;
import io.usher.model.state.RequiredState;
import io.usher.model.system.SystemDefinition;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Lets a policy decide on readings that are old. It sees the queues as they likely are by now or, once no reading tells
 * anything, its basis decides.
 */
final class OldReadingScorer implements Scorer {
    /** Projected counts are rounded, and what is rounded off breaks ties at this fraction of a cost. */
    private static final double TIE_BREAK = 1e-9;

    private static final String TOO_OLD = "Every reading is missing, or too old to tell anything.";

    private final SystemDefinition system;
    private final RequiredState needs;
    private final Scorer policy;
    private final Scorer blind;
    private final FallbackNotice notice;

    /** It is made with the first old reading, since most systems never get one. */
    private @Nullable QueueProjection projection;

    private Scorer deciding;
    private Job job = new PlainJob(0, 0, 0);

    /** @param basis null for a policy that has none, which then turns to round-robin */
    OldReadingScorer(SystemDefinition system, RequiredState needs, Scorer policy, @Nullable Scorer basis) {
        this.system = system;
        this.needs = needs;
        this.policy = policy;
        blind = basis != null ? basis : new WeightedTurns(system);
        notice = new FallbackNotice(basis != null ? "basis" : "round-robin", TOO_OLD);
        deciding = policy;
    }

    @Override
    public void score(Job next, List<QueueState> queues, double[] costs) {
        job = next;
        deciding = policy;
        double youngest = Double.POSITIVE_INFINITY;
        boolean anyOld = false;
        for (int server = 0; server < costs.length; server++) {
            anyOld |= queues.get(server).age() > 0;
            youngest =
                    job.eligible(server) ? Math.min(youngest, queues.get(server).age()) : youngest;
        }
        if (!anyOld) {
            policy.score(job, queues, costs);
            return;
        }
        projection = projection != null ? projection : new QueueProjection(system, needs);
        if (youngest >= projection.horizon(job)) {
            deciding = blind;
            blind.score(job, queues, costs);
            return;
        }
        policy.score(job, projection.project(job, queues), costs);
        for (int server = 0; server < costs.length; server++) {
            costs[server] +=
                    TIE_BREAK * Math.max(TIE_BREAK, Math.abs(costs[server])) * projection.jobsPerWorker(server);
        }
    }

    @Override
    public @Nullable CostBreakdown breakdown(int server) {
        return deciding.breakdown(server);
    }

    @Override
    public List<Integer> sequence(int server) {
        return deciding.sequence(server);
    }

    @Override
    public @Nullable FallbackNotice fallback() {
        return deciding.equals(blind) ? notice : policy.fallback();
    }

    @Override
    public void chosen(int server) {
        deciding.chosen(server);
        if (projection != null) {
            projection.sent(job, server);
        }
    }

    /** Round-robin in proportion to capacity: the server whose next turn would end soonest goes. */
    private static final class WeightedTurns implements Scorer {
        private final SystemDefinition system;
        private final double[] turnEnds;
        private double clock;

        WeightedTurns(SystemDefinition system) {
            this.system = system;
            turnEnds = system.servers().stream()
                    .mapToDouble(server -> 1 / server.capacity())
                    .toArray();
        }

        @Override
        public void score(Job job, List<QueueState> queues, double[] costs) {
            Arrays.setAll(costs, server -> Math.max(0, turnEnds[server] - clock));
        }

        /** A server that could not be chosen for a while makes up no turns. */
        @Override
        public void chosen(int server) {
            clock = Math.max(clock, turnEnds[server]);
            turnEnds[server] = clock + 1 / system.server(server).capacity();
        }
    }
}
