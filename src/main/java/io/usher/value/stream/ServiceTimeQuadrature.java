package io.usher.value.stream;

import io.usher.value.table.BuildContext;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Integrates any function over the jobs of a stream. Densities are covered by panels with a Gauss rule on each, and
 * point masses are summed exactly. The function must be smooth within each panel, so a caller adds edges where it is
 * not.
 */
public final class ServiceTimeQuadrature {
    private final List<ServiceTimeDensity> classStreams;

    /** Rising panel edges, shared by every class that has a density. */
    private final double[] edges;

    private final BuildContext context;

    /** Takes one node of the quadrature: {@code rate} jobs per unit of time of this kind. */
    public interface Visitor {
        void visit(double serviceTime, double rate, double holdingCost, double priority);
    }

    private ServiceTimeQuadrature(List<ServiceTimeDensity> classStreams, DoubleStream edges, BuildContext context) {
        this.classStreams = classStreams;
        this.edges = rising(edges);
        this.context = context;
    }

    public static ServiceTimeQuadrature of(JobStream stream, BuildContext context) {
        List<ServiceTimeDensity> classStreams =
                stream.classStreams().stream().map(ServiceTimeDensity::new).toList();
        return new ServiceTimeQuadrature(
                classStreams, classStreams.stream().flatMapToDouble(ServiceTimeDensity::edges), context);
    }

    private static double[] rising(DoubleStream values) {
        double[] sorted = values.sorted().toArray();
        return IntStream.range(0, sorted.length)
                .filter(i -> i == 0 || sorted[i] > sorted[i - 1])
                .mapToDouble(i -> sorted[i])
                .toArray();
    }

    /** The same stream with more edges, for an integrand that changes faster than the density. */
    public ServiceTimeQuadrature refined(DoubleStream more) {
        return new ServiceTimeQuadrature(classStreams, DoubleStream.concat(Arrays.stream(edges), more), context);
    }

    /** The same stream with an edge at 0 and at every point mass, as running integrals need. */
    public ServiceTimeQuadrature withEdgesAtPointMasses() {
        DoubleStream.Builder times = DoubleStream.builder().add(0);
        classStreams.forEach(
                classStream -> classStream.visitPoints((time, rate, holdingCost, priority) -> times.add(time)));
        return refined(times.build());
    }

    boolean any(Predicate<ServiceTimeDensity> test) {
        return classStreams.stream().anyMatch(test);
    }

    public boolean hasDensity() {
        return any(classStream -> classStream.edges().findAny().isPresent());
    }

    public void visit(Visitor visitor) {
        for (ServiceTimeDensity classStream : classStreams) {
            context.spend(classStream.steps(edges.length));
            classStream.visitPoints(visitor);
            for (int i = 1; i < edges.length; i++) {
                double width = edges[i] - edges[i - 1];
                if (classStream.covers(edges[i - 1] + width / 2)) {
                    for (int k = 0; k < GaussRule.FULL.order(); k++) {
                        double time = edges[i - 1] + width * GaussRule.FULL.node(k);
                        double rate = classStream.density(time) * width * GaussRule.FULL.weight(k);
                        visitor.visit(
                                time,
                                rate,
                                classStream.classStream().holdingCostAt(time),
                                classStream.classStream().priority());
                    }
                }
            }
        }
    }

    /**
     * The running sum of {@code weight(serviceTime, holdingCost)} over the jobs of a unit of time, by rising service
     * time. The quadrature must be {@link #withEdgesAtPointMasses}.
     */
    public RunningIntegral running(DoubleBinaryOperator weight) {
        double[] jumps = new double[edges.length];
        for (ServiceTimeDensity classStream : classStreams) {
            context.spend(classStream.steps(edges.length));
            classStream.visitPoints((time, rate, holdingCost, priority) ->
                    jumps[Arrays.binarySearch(edges, time)] += rate * weight.applyAsDouble(time, holdingCost));
        }
        return integral(jumps, time -> {
            double sum = 0;
            for (ServiceTimeDensity classStream : classStreams) {
                if (classStream.covers(time)) {
                    sum += classStream.density(time)
                            * weight.applyAsDouble(
                                    time, classStream.classStream().holdingCostAt(time));
                }
            }
            return sum;
        });
    }

    /** The means of this many equally likely bands of service times, in rising order. */
    public double[] equallyLikely(int bands) {
        ServiceTimeQuadrature quadrature = withEdgesAtPointMasses();
        RunningIntegral jobs = quadrature.running((time, holdingCost) -> 1);
        RunningIntegral work = quadrature.running((time, holdingCost) -> time);
        double[] means = new double[bands];
        double below = 0;
        for (int band = 0; band < bands; band++) {
            SizeBoundary boundary = jobs.inverse(jobs.total() * (band + 1) / bands);
            double upTo = band + 1 == bands
                    ? work.total()
                    : work.below(boundary.size())
                            + boundary.share() * (work.through(boundary.size()) - work.below(boundary.size()));
            means[band] = (upTo - below) * bands / jobs.total();
            below = upTo;
        }
        return means;
    }

    /** The running integral over time of a function of the load below that time. */
    public RunningIntegral overTime(DoubleUnaryOperator integrand) {
        return integral(new double[edges.length], integrand);
    }

    private RunningIntegral integral(double[] jumps, DoubleUnaryOperator density) {
        GaussRule rule = hasDensity() ? GaussRule.FULL : GaussRule.MIDPOINT;
        context.requireRoom(RunningIntegral.bytes(edges.length, rule));
        return new RunningIntegral(edges, jumps, density, rule);
    }
}
