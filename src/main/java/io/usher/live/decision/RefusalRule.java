package io.usher.live.decision;

import static java.util.Objects.requireNonNull;

import io.usher.live.estimate.FarmEstimate;
import io.usher.live.estimate.OfferedTraffic.Rank;
import io.usher.live.estimate.ServerEstimate;
import io.usher.live.job.Refusal;
import io.usher.live.ledger.ArrivedJob;
import io.usher.live.ledger.HeldJob;
import io.usher.policy.CostBreakdown;
import io.usher.policy.Decision;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Prices the refusal of held jobs, at one moment. Refusing a job costs as much as delaying it for the rest of its
 * patience. Serving it costs its own delay behind the jobs that go first and, in an overload, what it does to later
 * ones. The jobs behind it are left out, since each of them is priced in its turn.
 */
public final class RefusalRule {
    private final FarmEstimate farm;
    private final Congestion congestion;
    private final boolean learn;
    private final double now;

    /** The seconds until any worker is free. */
    private double soonest = Double.POSITIVE_INFINITY;

    private double fastest;

    /** The seconds for which the jobs that have been kept so far would keep the whole farm. */
    private double kept;

    /**
     * A job's two choices.
     *
     * @param reason null if it is to be served
     */
    public record Price(double refusal, double own, double future, Refusal.@Nullable Reason reason) {}

    public RefusalRule(FarmEstimate farm, Congestion congestion, boolean learn, double now) {
        this.farm = farm;
        this.congestion = congestion;
        this.learn = learn;
        this.now = now;
        for (ServerEstimate server : farm.up()) {
            soonest = Math.min(soonest, server.backend().queue().backlog());
            fastest = Math.max(fastest, server.speed());
        }
    }

    /** Prices the next job in the order of release, behind those that have been kept. */
    public Price next(HeldJob job) {
        // The farm's backlog says nothing of a job that may take only some servers.
        boolean pooled = job.arrived.request().eligible() == null;
        Price price = price(job, pooled && congestion.limitsProved() ? soonest + kept : 0);
        kept += pooled && price.reason == null ? job.size / farm.capacity() : 0;
        return price;
    }

    /** Prices a job that a worker is free for. */
    public Price atOnce(HeldJob job) {
        return price(job, 0);
    }

    private Price price(HeldJob job, double backlog) {
        ArrivedJob arrived = job.arrived;
        Congestion.Prices prices = congestion.prices();
        int place = prices == null
                ? -1
                : prices.place(new Rank(arrived.priority(), job.overShare(), job.size / arrived.holdingCost()));
        double wait = place < 0 ? backlog : requireNonNull(prices).value().wait(place, backlog);
        double future =
                place < 0 ? 0 : requireNonNull(prices).value().future(place, backlog, job.size / farm.capacity());
        double refusal = arrived.holdingCost() * Math.max(0, timeLeft(arrived));
        double own = arrived.holdingCost() * (wait + job.size / fastest);
        Refusal.Reason reason = null;
        if (late(job, backlog + job.size / fastest)) {
            reason = Refusal.Reason.LATE;
        } else if (place >= 0 && own + future > refusal) {
            reason = job.overShare() ? Refusal.Reason.SHARE : Refusal.Reason.OVERLOAD;
        }
        return new Price(refusal, own, future, reason);
    }

    private double timeLeft(ArrivedJob job) {
        return job.time() + job.patience() - now;
    }

    /**
     * Whether a job would not be done in time if it took this many seconds more. A learned size that is never tested is
     * never corrected. So a job that seems too long for the system's patience still gets a worker that it finds idle.
     */
    public boolean late(HeldJob job, double seconds) {
        boolean tests = learn
                && job.arrived.request().deadline() == null
                && !congestion.overloaded()
                && soonest == 0
                && now - job.arrived.time() < ArrivedJob.DECIDING;
        return seconds > timeLeft(job.arrived) && !tests;
    }

    /** The whole seconds after which the jobs that are kept have had their turn. */
    public long retryAfter() {
        return (long) Math.max(1, Math.ceil(soonest + kept));
    }

    /** The choices of a job that is refused: that, and the server which would be free for it first. */
    public static Choice refusing(Price price, Admission admission) {
        ServerEstimate server = admission.farm.up().stream()
                .filter(each -> admission.mayTake(each, false))
                .min(Comparator.<ServerEstimate, Boolean>comparing(each -> !admission.mayTake(each, true))
                        .thenComparingDouble(each -> each.backend().queue().backlog()))
                .orElseThrow();
        double fee = server.server().feeFor(admission.job.fee(server.index()), server.serviceTime(admission.job));
        Decision.Action serve = Decision.Action.of(server.index(), new CostBreakdown(fee, price.own, 0, price.future));
        serve = admission.mayTake(server, true) ? serve : serve.as(Decision.Step.WAIT);
        return new Choice(ReleaseRule.NAME, new Decision(List.of(refusal(price), serve), List.of(), null));
    }

    /** The choices of a job that is served, with its refusal among them and its cost to later jobs in the others. */
    public static Choice serving(Price price, Choice choice) {
        List<Decision.Action> actions = new ArrayList<>();
        for (Decision.Action action : choice.decision().actions()) {
            CostBreakdown parts = requireNonNull(action.breakdown());
            actions.add(Decision.Action.of(
                            action.server(),
                            new CostBreakdown(parts.fee(), parts.own(), parts.present(), parts.future() + price.future))
                    .as(action.step()));
        }
        actions.add(refusal(price));
        actions.subList(1, actions.size()).sort(Comparator.comparingDouble(Decision.Action::cost));
        return new Choice(choice.rule(), new Decision(actions, List.of(), null));
    }

    private static Decision.Action refusal(Price price) {
        return Decision.Action.of(Decision.REFUSE, new CostBreakdown(price.refusal, 0, 0, 0));
    }
}
