package io.usher.live.hold;

import static java.util.Objects.requireNonNull;

import io.usher.live.backend.ArrivedJob;
import io.usher.live.backend.BackendPool;
import io.usher.live.backend.BackendState;
import io.usher.live.supervisor.LeastConnections;
import io.usher.live.supervisor.TrafficEstimates;
import io.usher.model.state.Job;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.MessageText;
import io.usher.model.validation.Limits;
import io.usher.policy.CostBreakdown;
import io.usher.policy.Decision;
import io.usher.policy.FallbackNotice;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Prices a held job's choices: each server that is free, and waiting for a faster or cheaper one that is not. */
public final class ReleaseRule {
    public static final String NAME = "hold";

    private final SystemDefinition system;
    private final BackendPool pool;
    private final TrafficEstimates traffic;
    private final ServerLimits limits;

    /**
     * A server for a job, with the reasons.
     * @param awaited the server whose action in the decision is to wait for it, or -1
     */
    public record Release(Decision decision, int awaited) {}

    public ReleaseRule(SystemDefinition system, BackendPool pool, TrafficEstimates traffic, ServerLimits limits) {
        this.system = system;
        this.pool = pool;
        this.traffic = traffic;
        this.limits = limits;
    }

    /** Whether any server could start a job now. */
    public boolean anyFree(int held) {
        return limits.markFree(new boolean[pool.all().size()], held);
    }

    /**
     * Returns null if the job should go on waiting.
     * @param others the other jobs that are held
     * @param othersCost the sum of their holding costs
     * @param explained whether the cost of waiting is wanted even where it cannot win
     */
    public @Nullable Release decide(ArrivedJob arrived, int others, double othersCost, boolean explained) {
        Job job = arrived.job();
        boolean[] free = new boolean[pool.all().size()];
        if (!limits.markFree(free, others)) {
            return null;
        }
        List<Decision.Action> actions = new ArrayList<>();
        List<Decision.Action> busy = new ArrayList<>();
        for (BackendState backend : pool.up()) {
            if (job.eligible(backend.index())
                    && (free[backend.index()] || limits.limit(backend) != ServerLimits.NONE)) {
                (free[backend.index()] ? actions : busy).add(start(job, backend));
            }
        }
        if (actions.isEmpty()) {
            return null;
        }
        int presumed = LeastConnections.presumedWorkers(pool.up());
        actions.sort(Comparator.comparingDouble(Decision.Action::cost)
                .thenComparingDouble(
                        action -> backend(action).queue().count() / limits.weight(backend(action), presumed))
                .thenComparingLong(action -> backend(action).lastTaken()));
        double least = actions.get(0).cost();
        busy.removeIf(action -> !explained && action.cost() >= least);
        Decision.Action wait = waitFor(busy, job, others, othersCost);
        if (wait == null) {
            return new Release(new Decision(actions, List.of(), null), -1);
        }
        if (wait.cost() < least) {
            return null;
        }
        actions.add(
                (int) actions.stream()
                        .filter(action -> action.cost() <= wait.cost())
                        .count(),
                wait);
        return new Release(new Decision(actions, List.of(), null), wait.server());
    }

    /** A release past a learned limit, to see whether it still holds, or null if none is due. */
    public @Nullable Release trial(ArrivedJob job, int others, double now) {
        BackendState backend = limits.trial(job, others, meanSize(), now);
        return backend == null
                ? null
                : new Release(
                        new Decision(
                                List.of(start(job.job(), backend)),
                                List.of(),
                                new FallbackNotice(
                                        NAME,
                                        "This job tries whether "
                                                + MessageText.quote(
                                                        backend.server().id()) + " has more workers.")),
                        -1);
    }

    private BackendState backend(Decision.Action action) {
        return pool.all().get(action.server());
    }

    private double meanSize() {
        return system.learn() ? traffic.sizes().meanSize() : traffic.load().meanWork();
    }

    /** The cost of starting on this server now. */
    private Decision.Action start(Job job, BackendState backend) {
        double service = backend.serviceTime(job);
        return action(
                backend.index(),
                new CostBreakdown(
                        backend.server().feeFor(service),
                        job.holdingCost(backend.index()) * system.cost().delay().of(0, service),
                        0,
                        0));
    }

    private static Decision.Action action(int server, CostBreakdown parts) {
        return new Decision.Action(server, parts.fee() + parts.own() + parts.present() + parts.future(), parts);
    }

    /** The cheapest way to wait: for the best busy server, for whichever of the best two is free first, and so on. */
    private Decision.@Nullable Action waitFor(List<Decision.Action> busy, Job job, int others, double othersCost) {
        busy.sort(Comparator.comparingDouble(Decision.Action::cost));
        double perSecond = system.cost().delay().of(1, 0);
        double work = system.learn() ? traffic.load().rate() * meanSize() : system.arrivalRate() * system.meanSize();
        Decision.Action best = null;
        double jobsPerSecond = 0;
        double capacity = 0;
        double fees = 0;
        double own = 0;
        double soonest = Double.POSITIVE_INFINITY;
        for (int i = 0; i < busy.size(); i++) {
            BackendState backend = backend(busy.get(i));
            CostBreakdown parts = requireNonNull(busy.get(i).breakdown());
            int workers = Math.min(limits.limit(backend), backend.workers());
            double rate = workers / Math.max(Limits.SMALLEST, backend.serviceTime(job));
            jobsPerSecond += rate;
            capacity += workers * backend.speed();
            fees += rate * parts.fee();
            own += rate * parts.own();
            soonest = Math.min(soonest, backend.queue().backlog());
            if (i + 1 == busy.size() || busy.get(i + 1).cost() > busy.get(i).cost()) {
                double holdingCost = job.holdingCost(backend.index());
                double delay = perSecond / jobsPerSecond;
                // The pool's queue has this job, the others that are held, and one in service.
                double future = WaitingCost.futureDelay(others + 2, work > 0 ? work / capacity : 0)
                        * (othersCost + holdingCost)
                        / (others + 1);
                Decision.Action wait = action(
                        busy.get(0).server(),
                        new CostBreakdown(
                                fees / jobsPerSecond,
                                own / jobsPerSecond + perSecond * holdingCost * soonest,
                                delay * othersCost,
                                delay * future));
                best = best == null || wait.cost() < best.cost() ? wait : best;
            }
        }
        return best;
    }
}
