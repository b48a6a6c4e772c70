package io.usher.value.stream;

import io.usher.model.distribution.Continuous;
import io.usher.model.distribution.FiniteDistribution;
import io.usher.model.distribution.InverseSize;
import io.usher.model.distribution.PointMasses;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import org.apache.commons.statistics.distribution.ContinuousDistribution;
import org.jspecify.annotations.Nullable;

/**
 * The rate at which one class's stream brings jobs of each service time X, as a density over panels plus point masses.
 * What a continuous distribution has beyond either end of its panels becomes a point mass, placed so that E[1/X] or
 * E[X²] stays exact.
 */
final class ServiceTimeDensity {
    private final JobClassStream classStream;
    private final DoubleUnaryOperator survival;
    private final @Nullable ContinuousDistribution law;
    private final DoubleStream.Builder masses = DoubleStream.builder();

    /** Pairs of a service time and its rate. */
    private final double[] points;

    private final double[] edges;

    ServiceTimeDensity(JobClassStream classStream) {
        this.classStream = classStream;
        if (classStream.size() instanceof Continuous continuous) {
            ContinuousDistribution density = continuous.law();
            law = density;
            survival = density::survivalProbability;
            edges = panels(continuous, density);
        } else {
            PointMasses pointMasses = ((FiniteDistribution) classStream.size()).pointMasses();
            law = null;
            survival = pointMasses::survival;
            edges = new double[0];
            for (int i = pointMasses.ceiling(classStream.range().low().size());
                    i < pointMasses.size()
                            && pointMasses.value(i)
                                    <= classStream.range().high().size();
                    i++) {
                addMass(
                        pointMasses.value(i),
                        pointMasses.probability(i) * classStream.range().holds(pointMasses.value(i)));
            }
        }
        points = masses.build().toArray();
    }

    private double[] panels(Continuous continuous, ContinuousDistribution density) {
        double[] all = QuadraturePanels.edges(density);
        double low = classStream.range().low().size();
        double high = classStream.range().high().size();
        double first = all[0];
        double last = all[all.length - 1];
        if (low < first) {
            double end = Math.min(first, high);
            double index = continuous.headIndex();
            addMass(index > 1 ? end * (1 - 1 / index) : end * index / (index + 1), density.probability(low, end));
        }
        double tailIndex = tailIndex();
        if (Double.isFinite(tailIndex)) {
            double mean = last * tailIndex / (tailIndex - 1);
            double at = tailIndex > 2 ? last * (tailIndex - 1) / (tailIndex - 2) : mean;
            double mass = density.survivalProbability(last)
                    / (1 + classStream.competitors().total());
            masses.add(at / classStream.speed()).add(rate(last, mass) * mean / at);
        }
        // A competitor's survival function has a corner at each end of its support.
        DoubleStream corners = classStream.competitors().counts().keySet().stream()
                .flatMapToDouble(speed -> DoubleStream.of(first / speed, last / speed));
        return DoubleStream.concat(DoubleStream.concat(Arrays.stream(all), DoubleStream.of(low, high)), corners)
                .filter(size -> size >= Math.max(first, low) && size <= Math.min(last, high))
                .map(size -> size / classStream.speed())
                .sorted()
                .toArray();
    }

    private void addMass(double size, double probability) {
        double rate = rate(size, probability);
        if (rate > 0) {
            masses.add(size / classStream.speed()).add(rate);
        }
    }

    private double rate(double size, double probability) {
        return classStream.rate() * probability * classStream.competitors().chanceToWin(size, survival);
    }

    private double tailIndex() {
        return classStream.size() instanceof Continuous continuous
                        && classStream.range().high().equals(SizeBoundary.TOP)
                ? continuous.tailIndex() * (1 + classStream.competitors().total())
                : Double.POSITIVE_INFINITY;
    }

    boolean infiniteVariance() {
        return tailIndex() <= 2;
    }

    boolean infiniteHoldingCost() {
        return classStream.holdingCost() instanceof InverseSize
                && classStream.size() instanceof Continuous continuous
                && continuous.headIndex() <= 1
                && classStream.range().low().size() == 0
                && classStream.range().high().size() > 0;
    }

    JobClassStream classStream() {
        return classStream;
    }

    DoubleStream edges() {
        return Arrays.stream(edges);
    }

    /** Whether its density covers this service time. */
    boolean covers(double time) {
        return edges.length > 0 && time > edges[0] && time < edges[edges.length - 1];
    }

    double density(double time) {
        double size = time * classStream.speed();
        return law == null || !covers(time) ? 0 : rate(size, law.density(size) * classStream.speed());
    }

    void visitPoints(ServiceTimeQuadrature.Visitor visitor) {
        for (int i = 0; i < points.length; i += 2) {
            visitor.visit(points[i], points[i + 1], classStream.holdingCostAt(points[i]), classStream.priority());
        }
    }

    /** The arithmetic steps in one pass over this stream, on a quadrature with this many panels. */
    double steps(int panels) {
        return 50.0
                * (points.length + (law == null ? 0 : 16.0 * panels))
                * (1 + classStream.competitors().counts().size());
    }
}
