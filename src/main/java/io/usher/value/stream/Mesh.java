package io.usher.value.stream;

import io.usher.value.Workshop;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** A stream laid out for integration over its service times. */
public final class Mesh {
    private final List<ServiceTimes> flows;

    /** Rising panel edges, shared by every flow that has a density. */
    private final double[] edges;

    private final Workshop workshop;

    /** Takes one node of the quadrature: {@code rate} jobs per unit of time of this kind. */
    public interface Visitor {
        void visit(double serviceTime, double rate, double holdingCost, double priority);
    }

    private Mesh(List<ServiceTimes> flows, DoubleStream edges, Workshop workshop) {
        this.flows = flows;
        this.edges = rising(edges);
        this.workshop = workshop;
    }

    public static Mesh of(JobStream stream, Workshop workshop) {
        List<ServiceTimes> flows =
                stream.flows().stream().map(ServiceTimes::new).toList();
        return new Mesh(flows, flows.stream().flatMapToDouble(ServiceTimes::edges), workshop);
    }

    private static double[] rising(DoubleStream values) {
        double[] sorted = values.sorted().toArray();
        return IntStream.range(0, sorted.length)
                .filter(i -> i == 0 || sorted[i] > sorted[i - 1])
                .mapToDouble(i -> sorted[i])
                .toArray();
    }

    /** The same stream with more edges, for an integrand that changes faster than the density. */
    public Mesh refined(DoubleStream more) {
        return new Mesh(flows, DoubleStream.concat(Arrays.stream(edges), more), workshop);
    }

    /** The same stream with an edge at 0 and at every point mass, as running integrals need. */
    public Mesh cutAtPoints() {
        DoubleStream.Builder times = DoubleStream.builder().add(0);
        flows.forEach(flow -> flow.visitPoints((time, rate, holdingCost, priority) -> times.add(time)));
        return refined(times.build());
    }

    public double[] edges() {
        return edges.clone();
    }

    boolean any(Predicate<ServiceTimes> test) {
        return flows.stream().anyMatch(test);
    }

    public boolean hasDensity() {
        return any(flow -> flow.edges().findAny().isPresent());
    }

    public void visit(Visitor visitor) {
        for (ServiceTimes flow : flows) {
            workshop.spend(flow.steps(edges.length));
            flow.visitPoints(visitor);
            for (int i = 1; i < edges.length; i++) {
                double width = edges[i] - edges[i - 1];
                if (flow.covers(edges[i - 1] + width / 2)) {
                    for (int k = 0; k < GaussRule.FULL.order(); k++) {
                        double time = edges[i - 1] + width * GaussRule.FULL.node(k);
                        double rate = flow.density(time) * width * GaussRule.FULL.weight(k);
                        visitor.visit(
                                time,
                                rate,
                                flow.flow().holdingCostAt(time),
                                flow.flow().priority());
                    }
                }
            }
        }
    }

    /**
     * The running sum of {@code weight(serviceTime, holdingCost)} over the jobs of a unit of time, by rising service
     * time. The mesh must be {@link #cutAtPoints}.
     */
    public RunningIntegral running(DoubleBinaryOperator weight) {
        double[] jumps = new double[edges.length];
        for (ServiceTimes flow : flows) {
            workshop.spend(flow.steps(edges.length));
            flow.visitPoints((time, rate, holdingCost, priority) ->
                    jumps[Arrays.binarySearch(edges, time)] += rate * weight.applyAsDouble(time, holdingCost));
        }
        return integral(jumps, time -> {
            double sum = 0;
            for (ServiceTimes flow : flows) {
                if (flow.covers(time)) {
                    sum += flow.density(time)
                            * weight.applyAsDouble(time, flow.flow().holdingCostAt(time));
                }
            }
            return sum;
        });
    }

    /** The means of this many equally likely bands of service times, in rising order. */
    public double[] equallyLikely(int bands) {
        Mesh mesh = cutAtPoints();
        RunningIntegral jobs = mesh.running((time, holdingCost) -> 1);
        RunningIntegral work = mesh.running((time, holdingCost) -> time);
        double[] means = new double[bands];
        double below = 0;
        for (int band = 0; band < bands; band++) {
            Cut cut = jobs.inverse(jobs.total() * (band + 1) / bands);
            double upTo = band + 1 == bands
                    ? work.total()
                    : work.below(cut.size()) + cut.share() * (work.through(cut.size()) - work.below(cut.size()));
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
        workshop.requireRoom(RunningIntegral.bytes(edges.length, rule));
        return new RunningIntegral(edges, jumps, density, rule);
    }
}
