package io.usher.live.decision;

import static java.util.Objects.requireNonNull;

import io.usher.live.estimate.FarmEstimate;
import io.usher.live.estimate.ServerEstimate;
import io.usher.live.ledger.BackendQueue;
import io.usher.live.ledger.HoldQueue;
import io.usher.live.ledger.InFlightJob;
import io.usher.model.server.ServiceModel;
import io.usher.model.state.Job;
import io.usher.model.system.SystemDefinition;
import io.usher.model.validation.Limits;
import io.usher.policy.CostBreakdown;
import io.usher.policy.Decision;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Prices a held job's choices: each server that is free, and waiting for a faster or cheaper one that is not. */
public record ReleaseRule(SystemDefinition system, Admission admission) {
    public static final String NAME = "hold";

    /** Whether long jobs must leave the last free worker to short ones, as they must in a flood. */
    public static boolean defersLongJobs(FarmEstimate farm, HoldQueue queue) {
        int longInFlight = 0;
        int places = 0;
        for (ServerEstimate server : farm.up()) {
            if (!server.limited() || server.model().shares()) {
                return false;
            }
            places += server.places();
            for (InFlightJob job : server.backend().queue().serving()) {
                longInFlight += queue.isLong(job.arrived.size().work()) ? 1 : 0;
            }
        }
        return places > 1 && longInFlight >= places - 1;
    }

    /**
     * Returns null if the job should go on waiting.
     *
     * @param othersCost the sum of the holding costs of the other jobs that are held
     * @param explained whether the cost of waiting is wanted even where it cannot win
     */
    public @Nullable Choice decide(double othersCost, boolean explained) {
        List<Decision.Action> actions = new ArrayList<>();
        List<ServerEstimate> full = new ArrayList<>();
        for (ServerEstimate server : admission.farm.up()) {
            if (!admission.mayTake(server, false)) {
                continue;
            }
            boolean room = admission.hasRoom(server);
            if (room || admission.mayTake(server, true)) {
                actions.add(start(server, !room).as(room ? Decision.Step.START : Decision.Step.LANE));
            }
            if (!room && server.limited()) {
                full.add(server);
            }
        }
        if (actions.isEmpty()) {
            return null;
        }
        actions.sort(Comparator.comparingDouble(Decision.Action::cost)
                .thenComparing(action -> queued(server(action)))
                .thenComparingDouble(action -> jobsPerWeight(server(action)))
                .thenComparingDouble(action -> -server(action).speed())
                .thenComparingLong(action -> server(action).backend().lastTaken()));
        double least = actions.get(0).cost();
        List<Decision.Action> busy = full.stream()
                .map(server -> price(server, 0, server.model().pace(server.limit()), 0))
                .filter(action -> explained || action.cost() < least)
                .sorted(Comparator.comparingDouble(Decision.Action::cost))
                .toList();
        Decision.Action wait = waitFor(busy, othersCost);
        if (wait != null && wait.cost() < least) {
            return null;
        }
        if (wait != null) {
            actions.add(wait);
            actions.sort(Comparator.comparingDouble(Decision.Action::cost));
        }
        return new Choice(NAME, new Decision(actions, List.of(), null));
    }

    /** While any server's capacity is in doubt, nothing that is estimated outweighs the number of jobs. */
    private boolean inDoubt() {
        return admission.farm.inDoubt();
    }

    private double jobsPerWeight(ServerEstimate server) {
        return server.backend().likelyJobs() / (inDoubt() ? 1 : admission.weight(server));
    }

    /** Whether a job that went there now is known to have to wait for a worker. */
    private static boolean queued(ServerEstimate server) {
        return server.limited()
                && server.backend().queue().count() >= server.model().workers();
    }

    private ServerEstimate server(Decision.Action action) {
        return admission.farm.servers().get(action.server());
    }

    /** The cost of going to this server now. Where jobs share, it slows each of the others for as long as both run. */
    private Decision.Action start(ServerEstimate server, boolean lane) {
        BackendQueue queue = server.backend().queue();
        ServiceModel model = lane && !server.model().shares()
                ? ServiceModel.UNLIMITED.withCores(server.limit(), Double.POSITIVE_INFINITY)
                : server.model();
        if ((inDoubt() && !lane) || !model.shares()) {
            return price(
                    server, queued(server) && !inDoubt() && server.belief().confirmed() ? queue.backlog() : 0, 1, 0);
        }
        double pace = model.pace(queue.count() + 1);
        double service = server.serviceTime(admission.job);
        double together = 0;
        for (InFlightJob other : queue.serving()) {
            together += other.terms.holdingCost() * Math.min(service, other.remaining());
        }
        double slowdown = 1 / pace - 1 / model.pace(queue.count());
        return price(server, 0, pace, system.cost().delay().of(together * slowdown, 0));
    }

    /** The cost of starting on this server after this many seconds, at this pace. */
    private Decision.Action price(ServerEstimate server, double wait, double pace, double present) {
        double service = inDoubt() ? admission.job.serviceTime(server.index()) : server.serviceTime(admission.job);
        double own = admission.job.holdingCost(server.index())
                * system.cost().delay().of(wait + service / pace - service, service);
        return Decision.Action.of(
                server.index(),
                new CostBreakdown(server.server().feeFor(admission.job.fee(server.index()), service), own, present, 0));
    }

    /** The cheapest way to wait: for the best busy server, for whichever of the best two is free first, and so on. */
    private Decision.@Nullable Action waitFor(List<Decision.Action> busy, double othersCost) {
        Job job = admission.job;
        int others = admission.others;
        double perSecond = system.cost().delay().of(1, 0);
        double work = system.learn()
                ? admission.farm.rate() * admission.farm.meanSize()
                : system.arrivalRate() * system.meanSize();
        Decision.Action best = null;
        double jobsPerSecond = 0;
        double capacity = 0;
        double fees = 0;
        double own = 0;
        double soonest = Double.POSITIVE_INFINITY;
        for (int i = 0; i < busy.size(); i++) {
            ServerEstimate server = server(busy.get(i));
            CostBreakdown parts = requireNonNull(busy.get(i).breakdown());
            int workers = Math.min(server.limit(), server.belief().places());
            double pace = server.model().pace(workers);
            double rate = workers * pace / Math.max(Limits.SMALLEST, server.serviceTime(job));
            jobsPerSecond += rate;
            capacity += workers * pace * server.speed();
            fees += rate * parts.fee();
            own += rate * parts.own();
            soonest = Math.min(soonest, server.backend().queue().backlog());
            if (i + 1 == busy.size() || busy.get(i + 1).cost() > busy.get(i).cost()) {
                double holdingCost = job.holdingCost(server.index());
                double delay = perSecond / jobsPerSecond;
                // The pool's queue has this job, the others that are held, and one in service.
                double future = WaitingCost.futureDelay(others + 2, work > 0 ? work / capacity : 0)
                        * (othersCost + holdingCost)
                        / (others + 1);
                Decision.Action wait = Decision.Action.of(
                                busy.get(0).server(),
                                new CostBreakdown(
                                        fees / jobsPerSecond,
                                        own / jobsPerSecond + perSecond * holdingCost * soonest,
                                        delay * othersCost,
                                        delay * future))
                        .as(Decision.Step.WAIT);
                best = best == null || wait.cost() < best.cost() ? wait : best;
            }
        }
        return best;
    }
}
