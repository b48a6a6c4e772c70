package io.usher.live.supervisor;

import io.usher.live.decision.Congestion;
import io.usher.live.estimate.FarmEstimate;
import io.usher.live.estimate.OfferedTraffic;
import io.usher.live.ledger.ArrivedJob;
import io.usher.model.system.SystemDefinition;
import java.util.List;
import java.util.function.Consumer;

/** Tells when a system with a patience is overloaded, and then keeps the value function that prices its refusals. */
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

    private final OfferedTraffic traffic;
    private final Consumer<String> log;
    private final FloodDetector flood = new FloodDetector();
    private Congestion congestion = Congestion.NONE;
    private double nextLook;
    private double pressedSince;

    /**
     * The jobs that wait at one moment.
     *
     * @param backlog the seconds for which they would keep the whole farm, with those that wait at the servers
     * @param longestWait that of the oldest held job so far
     * @param callersLeave whether held jobs are being given up in numbers
     * @param present the held jobs and those at the servers; empty if none of them waits, or if they are thousands
     */
    public record Queue(int held, double backlog, double longestWait, boolean callersLeave, List<ArrivedJob> present) {
        public static final Queue EMPTY = new Queue(0, 0, 0, false, List.of());
    }

    public CongestionSupervisor(OfferedTraffic traffic, Consumer<String> log) {
        this.traffic = traffic;
        this.log = log;
    }

    public Congestion review(SystemDefinition system, FarmEstimate farm, Queue queue, LimitTrials trials, double now) {
        double patience = system.patience();
        Congestion before = congestion;
        boolean declared = !system.learn() || system.servers().stream().allMatch(server -> server.limit() != null);
        // A trial that only renews the proof does not stop the refusals.
        boolean proved = declared || trials.proved() || (before.prices() != null && !trials.gaining());
        boolean overloaded = before.overloaded() && Double.isFinite(patience);
        Congestion.Prices prices = before.prices();
        boolean pressed = queue.backlog > PRESSING_BACKLOG * patience / (before.pressed() ? 2 : 1);
        pressedSince = before.pressed() ? pressedSince : now;
        if (now >= nextLook && (overloaded || queue.backlog > LONG_BACKLOG * patience)) {
            nextLook = now + patience / LOOKS;
            OfferedTraffic.Mix mix = traffic.mix(farm, now);
            double errors = overloaded ? -1 : now > pressedSince + LASTING * patience ? 0 : STANDARD_ERRORS;
            overloaded = mix.load() > 1 + errors * mix.error();
            if (overloaded && proved) {
                prices = Congestion.Prices.of(mix.atLeast(), patience);
                flood.reviewOverload(mix.streams(), patience, farm, now);
            }
        }
        if (!overloaded) {
            flood.review(queue, proved, farm, () -> traffic.mix(farm, now).streams(), now);
        }
        congestion = new Congestion(
                pressed || overloaded, overloaded, proved, overloaded && proved ? prices : null, flood.order());
        if (overloaded != before.overloaded()) {
            log.accept(overloaded ? "More work comes than the servers can do." : "The overload is over.");
        }
        if ((flood.order() == null) != (before.floodOrder() == null)) {
            log.accept(
                    flood.order() == null
                            ? "The flood of costly jobs is over."
                            : "Costly jobs flood the servers, so one worker is kept for the cheapest.");
        }
        return congestion;
    }

    /** Whether the farm has more work than it can do, so that what it serves depends on Usher. */
    public boolean saturated() {
        return congestion.overloaded() || flood.standing();
    }
}
