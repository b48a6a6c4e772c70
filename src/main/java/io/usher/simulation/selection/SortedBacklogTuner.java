package io.usher.simulation.selection;

import io.usher.model.policy.PolicyDefinition;
import io.usher.model.server.Server;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.SignificantDigits;
import io.usher.model.validation.Limits;
import io.usher.simulation.engine.JobStatistics;
import io.usher.simulation.engine.SimulationResult;
import io.usher.value.table.BuildContext;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.hipparchus.optim.InitialGuess;
import org.hipparchus.optim.MaxEval;
import org.hipparchus.optim.SimpleBounds;
import org.hipparchus.optim.nonlinear.scalar.GoalType;
import org.hipparchus.optim.nonlinear.scalar.ObjectiveFunction;
import org.hipparchus.optim.nonlinear.scalar.noderiv.CMAESOptimizer;
import org.hipparchus.random.Well19937c;

/**
 * Fits {@code ranked} by CMA-ES. Whatever the number of servers, it searches a few numbers alone, the slack and the
 * weights at up to four ranks, so that it cannot learn the accidents of one trace.
 */
final class SortedBacklogTuner {
    private static final int KNOTS = 4;
    private static final int POPULATION = 8;
    private static final double STEP = 1.3;
    private static final double LOWEST = -9;
    private static final double HIGHEST = 9;

    /** A cap on the tail is aimed at with room to spare, since it must hold on other jobs. */
    private static final double TAIL_ROOM = 0.95;

    private final EvaluationSet sample;
    private final double p99Cap;
    private final BuildContext context;
    private final List<SimulationResult> baseline;
    private final int ranks;
    private final int knots;
    private final double serviceTime;
    private final double unit;
    private double[] best;
    private double bestScore = Double.POSITIVE_INFINITY;
    private int tried;

    SortedBacklogTuner(EvaluationSet sample, double p99Cap, BuildContext context) {
        this.sample = sample;
        this.p99Cap = p99Cap;
        this.context = context;
        SystemDefinition system = sample.system();
        baseline = sample.run(sample.leastConnections(context), 1, context);
        int servers = system.servers().size();
        ranks = system.equalCapacities() ? servers : Math.max(KNOTS, servers);
        serviceTime = system.meanServiceTime();
        unit = system.sources().stream()
                        .mapToDouble(source -> source.rate()
                                * source.holdingCost().meanGiven(source.size().mean()))
                        .sum()
                / system.arrivalRate()
                / serviceTime;
        knots = Math.min(KNOTS, ranks);
        // The logarithms of the weights, falling from e to e^-3 units, and of the slack; then the tilt, if speeds
        // differ.
        best = DoubleStream.concat(
                        IntStream.range(0, knots).mapToDouble(k -> 1 - 4 * Math.pow(k / (knots - 1.0), 1.4)),
                        system.servers().stream().map(Server::speed).distinct().count() == 1
                                ? DoubleStream.of(-1)
                                : DoubleStream.of(-1, 0))
                .toArray();
    }

    /** @param trials the simulations that it may run */
    PolicyDefinition.Ranked tune(int trials) {
        if (trials >= POPULATION) {
            new CMAESOptimizer(
                            trials / POPULATION, Double.NEGATIVE_INFINITY, true, 0, 0, new Well19937c(1), false, null)
                    .optimize(
                            MaxEval.unlimited(),
                            new ObjectiveFunction(point -> score(point, trials)),
                            GoalType.MINIMIZE,
                            new InitialGuess(best),
                            new CMAESOptimizer.Sigma(filled(STEP)),
                            new CMAESOptimizer.PopulationSize(POPULATION),
                            new SimpleBounds(filled(LOWEST), filled(HIGHEST)));
        }
        return definition(best);
    }

    /** Half way back: with no weight left, ranked is lwl. */
    static PolicyDefinition.Ranked retreat(PolicyDefinition.Ranked policy) {
        return new PolicyDefinition.Ranked(
                policy.weights().stream().map(weight -> brief(weight / 2)).toList(),
                policy.slack(),
                policy.tilt(),
                policy.ties());
    }

    private double[] filled(double value) {
        return DoubleStream.generate(() -> value).limit(best.length).toArray();
    }

    private double score(double[] point, int trials) {
        List<SimulationResult> outcomes = sample.run(sample.build(definition(point), context), 1, context);
        double tail = outcomes.get(0).get(JobStatistics::p99Response)
                / baseline.get(0).get(JobStatistics::p99Response);
        double score = EvaluationSet.score(outcomes, baseline)
                + (tail > TAIL_ROOM * p99Cap ? 5 * Math.log(tail / (TAIL_ROOM * p99Cap)) : 0);
        if (score < bestScore) {
            bestScore = score;
            best = point.clone();
        }
        context.progress().reached(0.95 * ++tried / trials);
        return Math.min(score, Limits.LARGEST);
    }

    private PolicyDefinition.Ranked definition(double[] point) {
        double[] falls =
                Arrays.stream(point, 0, knots).map(log -> -log).sorted().toArray();
        List<Double> weights = IntStream.range(0, ranks)
                .mapToObj(rank -> {
                    double place = rank * (knots - 1.0) / (ranks - 1);
                    int knot = Math.min((int) place, knots - 2);
                    return brief(unit * Math.exp(-falls[knot] - (place - knot) * (falls[knot + 1] - falls[knot])));
                })
                .toList();
        double tilt = point.length > knots + 1 ? (double) Math.round(25 * point[knots + 1]) / 100 : 0;
        return new PolicyDefinition.Ranked(
                weights,
                brief(serviceTime * Math.exp(point[knots])),
                tilt,
                sample.system().policy().ties());
    }

    private static double brief(double value) {
        return SignificantDigits.round(Math.max(Limits.SMALLEST, Math.min(Limits.LARGEST, value)), 3);
    }
}
