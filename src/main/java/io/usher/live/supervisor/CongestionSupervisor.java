package io.usher.live.supervisor;

import static java.util.Objects.requireNonNullElse;

import io.usher.live.decision.Congestion;
import io.usher.live.estimate.FarmEstimate;
import io.usher.live.estimate.OfferedTraffic;
import io.usher.live.ledger.ArrivedJob;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.ReleaseOrder;
import java.util.List;
import java.util.function.Consumer;

/** Tells when a farm is overloaded. From that follow the order of release, and the prices of refusals. */
public final class CongestionSupervisor {
    /**
     * An overload begins once the backlog is this part of the patience, and the load is over 1 by this many standard
     * errors. A farm that has room for its traffic often shows one of the two by chance, and should then refuse nothing
     * that it can serve.
     */
    private static final double LONG_BACKLOG = 0.2;

    private static final double STANDARD_ERRORS = 2.5;

    /** A backlog that has lasted for this many patiences is no chance, so any load over 1 is then enough. */
    private static final double LASTING = 3;

    /** The order changes at a smaller part, since that costs no job its answer. It changes back at half of it. */
    private static final double PRESSING_BACKLOG = 0.1;

    /** The traffic is looked at this many times in one patience. A wrong price for so short a time costs little. */
    private static final double LOOKS = 25;

    /** Where clients leave, a job yields for this many times its size. That is by size alone, but for like jobs. */
    private static final double BY_SIZE = 64;

    /** A job of this many mean sizes is long. Leaving shorter ones the last worker gained most there. */
    private static final double LONG = 4;

    /** The longest backlog fades over this many seconds, so that one surge is remembered in the next. */
    private static final double FADE = 300;

    /** Least-connections makes a job wait for up to this many times the backlog, since its queues are uneven. */
    private static final double UNEVEN = 1.3;

    private final OfferedTraffic traffic;
    private final Consumer<String> log;
    private final FloodDetector flood = new FloodDetector();
    private Congestion congestion = Congestion.NONE;
    private double longestBacklog;
    private double updated;
    private double nextLook;
    private double pressedSince;

    /**
     * The jobs that wait at one moment.
     *
     * @param backlog the seconds for which they would keep the whole farm, with those that wait at the servers
     * @param longestWait that of the oldest held job so far
     * @param present the held jobs and those at the servers; empty if none of them waits, or if they are thousands
     */
    public record Queue(int held, double backlog, double longestWait, List<ArrivedJob> present) {
        public static final Queue EMPTY = new Queue(0, 0, 0, List.of());
    }

    public CongestionSupervisor(OfferedTraffic traffic, Consumer<String> log) {
        this.traffic = traffic;
        this.log = log;
    }

    /**
     * @param patience that of the clients, as it is declared or seen; infinite if they wait
     * @param holdingCost that of a mean job
     * @param proved whether more jobs at the servers are known not to help
     */
    public Congestion review(
            SystemDefinition system,
            FarmEstimate farm,
            Queue queue,
            double patience,
            double holdingCost,
            boolean proved,
            double now) {
        Congestion before = congestion;
        boolean refuses = Double.isFinite(system.patience());
        // Where clients wait for as long as it takes, a backlog is long if it is for those who wait for 30 mean jobs.
        double tolerance = Double.isFinite(patience) ? patience : Math.max(2, 30 * farm.meanServiceTime());
        boolean overloaded = before.overloaded();
        Congestion.Prices prices = before.prices();
        boolean pressed = queue.backlog > PRESSING_BACKLOG * patience / (before.pressed() ? 2 : 1);
        pressedSince = before.pressed() ? pressedSince : now;
        if (now >= nextLook && (overloaded || queue.backlog > LONG_BACKLOG * tolerance)) {
            nextLook = now + tolerance / LOOKS;
            OfferedTraffic.Mix mix = traffic.mix(farm, now);
            double errors = overloaded ? -1 : now > pressedSince + LASTING * patience ? 0 : STANDARD_ERRORS;
            overloaded = mix.load() > 1 + errors * mix.error();
            if (overloaded && proved && refuses) {
                prices = Congestion.Prices.of(mix.atLeast(), patience);
                flood.reviewOverload(mix.streams(), patience, farm, now);
            }
        }
        boolean leaving = overloaded && Double.isFinite(patience);
        if (!leaving || !refuses) {
            flood.review(queue, proved, farm, () -> traffic.mix(farm, now).streams(), now);
        }
        pressed |= leaving;
        longestBacklog =
                Math.max(queue.backlog > 0 ? queue.backlog : 0, longestBacklog * Math.exp((updated - now) / FADE));
        updated = now;
        ReleaseOrder order = order(farm, holdingCost, pressed, leaving);
        congestion = new Congestion(pressed, overloaded, proved, leaving && proved && refuses ? prices : null, order);
        if (overloaded != before.overloaded() && system.hold() != null) {
            log.accept(overloaded ? "More work comes than the servers can do." : "The overload is over.");
        }
        if (order.flood() != before.order().flood()) {
            log.accept(
                    order.flood()
                            ? "Costly jobs flood the servers, so one worker is kept for the cheapest."
                            : "The flood of costly jobs is over.");
        }
        return congestion;
    }

    /**
     * A job yields for no longer than least-connections would lately have made any wait, plus twice its size.
     * Where clients leave, their patience is the bound, and in an overload the oldest would be served for nobody.
     */
    private ReleaseOrder order(FarmEstimate farm, double holdingCost, boolean pressed, boolean leaving) {
        double perSize = step(farm.capacity() > 0 ? holdingCost * farm.workers() / farm.capacity() : 1);
        double longSize = farm.meanSize() > 0 ? step(LONG * farm.meanSize()) : Double.POSITIVE_INFINITY;
        // Where jobs share, least-connections slows a long job by as much as its boost, so that needs no bound.
        double longest = farm.anyShares() ? Double.POSITIVE_INFINITY : step(UNEVEN * longestBacklog);
        ReleaseOrder order = requireNonNullElse(
                flood.order(),
                new ReleaseOrder(ReleaseOrder.FACTOR * perSize, longest, 2 * perSize, false, longSize, false));
        double bySize = BY_SIZE * (order.flood() ? order.perSize() / 4 : perSize);
        return pressed
                ? new ReleaseOrder(bySize, Double.POSITIVE_INFINITY, 0, leaving, order.longSize(), order.flood())
                : order;
    }

    /** The held jobs are sorted anew whenever the order changes, so its figures move in steps of a tenth. */
    private static double step(double value) {
        return Math.pow(1.1, Math.rint(Math.log(value) / Math.log(1.1)));
    }
}
