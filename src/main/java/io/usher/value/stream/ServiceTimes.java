package io.usher.value.stream;

import io.usher.model.distribution.Atomic;
import io.usher.model.distribution.Atoms;
import io.usher.model.distribution.Continuous;
import io.usher.model.distribution.InverseSize;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import org.apache.commons.statistics.distribution.ContinuousDistribution;
import org.jspecify.annotations.Nullable;

/**
 * The rate at which one flow brings jobs of each service time: a density over panels, and point masses. A continuous
 * law has a point mass for what lies beyond either end of its panels, placed so as to keep E[1/X] or E[X²] exact.
 */
final class ServiceTimes {
    private final Flow flow;
    private final DoubleUnaryOperator survival;
    private final @Nullable ContinuousDistribution law;
    private final DoubleStream.Builder masses = DoubleStream.builder();

    /** Pairs of a service time and its rate. */
    private final double[] points;

    private final double[] edges;

    ServiceTimes(Flow flow) {
        this.flow = flow;
        if (flow.size() instanceof Continuous continuous) {
            ContinuousDistribution density = continuous.law();
            law = density;
            survival = density::survivalProbability;
            edges = panels(continuous, density);
        } else {
            Atoms atoms = ((Atomic) flow.size()).atoms();
            law = null;
            survival = atoms::survival;
            edges = new double[0];
            for (int i = atoms.ceiling(flow.range().low().size());
                    i < atoms.size() && atoms.value(i) <= flow.range().high().size();
                    i++) {
                addMass(atoms.value(i), atoms.probability(i) * flow.range().holds(atoms.value(i)));
            }
        }
        points = masses.build().toArray();
    }

    private double[] panels(Continuous continuous, ContinuousDistribution density) {
        double[] all = Panels.edges(density);
        double low = flow.range().low().size();
        double high = flow.range().high().size();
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
            double mass = density.survivalProbability(last) / (1 + flow.rivals().total());
            masses.add(at / flow.speed()).add(rate(last, mass) * mean / at);
        }
        // A rival's survival function has a corner at each end of its support.
        DoubleStream corners = flow.rivals().counts().keySet().stream()
                .flatMapToDouble(speed -> DoubleStream.of(first / speed, last / speed));
        return DoubleStream.concat(DoubleStream.concat(Arrays.stream(all), DoubleStream.of(low, high)), corners)
                .filter(size -> size >= Math.max(first, low) && size <= Math.min(last, high))
                .map(size -> size / flow.speed())
                .sorted()
                .toArray();
    }

    private void addMass(double size, double probability) {
        double rate = rate(size, probability);
        if (rate > 0) {
            masses.add(size / flow.speed()).add(rate);
        }
    }

    private double rate(double size, double probability) {
        return flow.rate() * probability * flow.rivals().chanceToWin(size, survival);
    }

    private double tailIndex() {
        return flow.size() instanceof Continuous continuous
                        && flow.range().high().equals(Cut.TOP)
                ? continuous.tailIndex() * (1 + flow.rivals().total())
                : Double.POSITIVE_INFINITY;
    }

    boolean infiniteVariance() {
        return tailIndex() <= 2;
    }

    boolean infiniteHoldingCost() {
        return flow.holdingCost() instanceof InverseSize
                && flow.size() instanceof Continuous continuous
                && continuous.headIndex() <= 1
                && flow.range().low().size() == 0
                && flow.range().high().size() > 0;
    }

    Flow flow() {
        return flow;
    }

    DoubleStream edges() {
        return Arrays.stream(edges);
    }

    /** Whether its density covers this service time. */
    boolean covers(double time) {
        return edges.length > 0 && time > edges[0] && time < edges[edges.length - 1];
    }

    double density(double time) {
        double size = time * flow.speed();
        return law == null || !covers(time) ? 0 : rate(size, law.density(size) * flow.speed());
    }

    void visitPoints(Mesh.Visitor visitor) {
        for (int i = 0; i < points.length; i += 2) {
            visitor.visit(points[i], points[i + 1], flow.holdingCostAt(points[i]), flow.priority());
        }
    }

    /** The arithmetic steps in one pass over this flow, on a mesh with this many panels. */
    double steps(int panels) {
        return 50.0
                * (points.length + (law == null ? 0 : 16.0 * panels))
                * (1 + flow.rivals().counts().size());
    }
}
