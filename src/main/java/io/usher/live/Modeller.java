package io.usher.live;

import io.usher.model.distribution.Distribution;
import io.usher.model.distribution.Exponential;
import io.usher.model.policy.PolicyDefinition;
import io.usher.model.system.QueueKnowledge;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.SignificantDigits;
import io.usher.model.traffic.ArrivalProcess;
import io.usher.model.traffic.SizeCorrelation;
import io.usher.trace.Trace;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Turns the estimates into a system to build a policy for, and says when they have moved enough for a new one. */
final class Modeller {
    static final int FIRST_SAMPLES = 100;

    private static final double LOAD_STEP = 0.1;

    /** In the log of a speed or of the mean size. */
    private static final double SCALE_STEP = 0.25;

    /** The least seconds between models. It doubles from the first to the last, as the estimates settle. */
    private static final double FIRST_PAUSE = 4;

    private static final double LONGEST_PAUSE = 32;
    private static final double HIGHEST_LOAD = 0.95;

    private final Learner learner;
    private final Demand demand;
    private double[] modelled = new double[0];
    private double pause = FIRST_PAUSE / 2;
    private double nextCheck = Double.NEGATIVE_INFINITY;
    private boolean movedBefore;

    Modeller(Learner learner, Demand demand) {
        this.learner = learner;
        this.demand = demand;
    }

    boolean ready() {
        return learner.samples() >= FIRST_SAMPLES && demand.rate() > 0;
    }

    /** True only if two checks in a row, a second or more apart, find a move. */
    boolean moved(List<Lane> up, double now) {
        if (now < nextCheck) {
            return false;
        }
        nextCheck = now + 1;
        double[] current = marks(up, learner.recentSizes());
        boolean moved = current.length != modelled.length
                || IntStream.range(0, current.length).anyMatch(i -> Math.abs(current[i] - modelled[i]) > 1);
        boolean twice = moved && movedBefore;
        movedBefore = moved;
        return twice;
    }

    /** What a model rests on, each in units of the move that matters. */
    private double[] marks(List<Lane> up, Trace sizes) {
        return DoubleStream.concat(
                        DoubleStream.of(
                                load(up) / LOAD_STEP,
                                Math.log(learner.meanSize()) / SCALE_STEP,
                                Math.log(0.5 + spread(sizes)) / SCALE_STEP),
                        up.stream().mapToDouble(lane -> Math.log(lane.speed) / SCALE_STEP))
                .toArray();
    }

    private double load(List<Lane> up) {
        return Math.max(0.05, Math.min(HIGHEST_LOAD, demand.rate() * learner.meanSize() / Roster.capacity(up)));
    }

    /** The coefficient of variation. */
    private static double spread(Trace sizes) {
        return Math.sqrt(IntStream.range(0, sizes.jobs())
                        .mapToDouble(job -> Math.pow(sizes.size(job) / sizes.meanSize() - 1, 2))
                        .sum()
                / sizes.jobs());
    }

    SystemDefinition model(SystemDefinition declared, List<Lane> up, double now) {
        Trace sizes = learner.recentSizes();
        modelled = marks(up, sizes);
        movedBefore = false;
        pause = Math.min(LONGEST_PAUSE, 2 * pause);
        nextCheck = now + pause;
        boolean counts = declared.observe() == QueueKnowledge.COUNTS
                || (declared.policy() instanceof PolicyDefinition.Auto
                        && declared.allFcfs()
                        && !declared.countsSlowdown()
                        && learner.blind(spread(sizes)));
        Distribution size = counts ? new Exponential(learner.meanSize()) : sizes.sizeDistribution();
        return new SystemDefinition(
                new ArrivalProcess.Poisson(load(up) * Roster.capacity(up) / size.mean()),
                size,
                SizeCorrelation.SAME,
                counts ? QueueKnowledge.COUNTS : QueueKnowledge.SIZES,
                List.of(),
                up.stream()
                        .map(lane -> lane.server().withSpeed(SignificantDigits.round(lane.speed)))
                        .toList(),
                declared.cost(),
                declared.policy(),
                false);
    }
}
