package io.usher.simulation.workload;

import io.usher.model.distribution.Correlation;
import io.usher.model.distribution.Distribution;
import io.usher.model.state.Job;
import io.usher.model.system.QueueKnowledge;
import io.usher.model.system.SystemDefinition;
import io.usher.model.traffic.ResolvedJobClass;
import io.usher.model.validation.Limits;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.DoubleUnaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A job as it arrives. As a {@link Job} it shows what the dispatcher believes; the rest is the truth. */
public final class ArrivingJob implements Job {
    public static final int NONE = -1;

    private final SystemDefinition system;
    private final List<Kind> kinds = new ArrayList<>();
    private final double[] ownSizes;
    private final double[] ownHoldingCosts;

    /** By server: the draws of its fee, or null if that is fixed. Both arrays are empty if every fee is. */
    private final @Nullable DoubleSupplier[] feeDraws;

    private final double[] fees;
    private Kind kind;
    private double time;
    private double size;
    private double holdingCost;
    private double priority;
    private double error = 1;
    private int booked = NONE;

    /** One source of jobs, ready to draw from. */
    private static final class Kind {
        final ResolvedJobClass source;
        final int bound;
        final double[] timePerWork;
        final DoubleSupplier sizes;
        final @Nullable DoubleSupplier holdingCosts;
        final double meanSize;

        Kind(SystemDefinition system, ResolvedJobClass source, int bound, RandomGenerator random) {
            this.source = source;
            this.bound = bound;
            timePerWork = system.servers().stream()
                    .mapToDouble(server -> 1 / source.speedAt(server))
                    .toArray();
            sizes = source.size().sampler(random);
            holdingCosts = source.holdingCost() instanceof Distribution law ? law.sampler(random) : null;
            meanSize = source.size().mean();
        }
    }

    /** Its kinds are numbered: the dispatcher's sources, then the dedicated traffic by server. */
    ArrivingJob(SystemDefinition system, RandomGenerator random) {
        this.system = system;
        system.sources().forEach(source -> kinds.add(new Kind(system, source, NONE, random)));
        IntStream.range(0, system.servers().size())
                .forEach(server -> system.dedicatedAt(server)
                        .ifPresent(source -> kinds.add(new Kind(system, source, server, random))));
        ownSizes = new double
                [system.sizePerServer() == Correlation.INDEPENDENT
                        ? system.servers().size()
                        : 0];
        ownHoldingCosts = new double
                [system.cost().holdingCostPerServer() == Correlation.INDEPENDENT
                        ? system.servers().size()
                        : 0];
        feeDraws = system.servers().stream().allMatch(server -> server.fee().law() == null)
                ? new DoubleSupplier[0]
                : system.servers().stream()
                        .map(server -> server.fee().law() == null
                                ? null
                                : server.fee().law().sampler(random))
                        .toArray(DoubleSupplier[]::new);
        fees = new double[feeDraws.length];
        Arrays.fill(fees, Double.NaN);
        kind = kinds.get(0);
    }

    double[] rates() {
        return kinds.stream().mapToDouble(each -> each.source.rate()).toArray();
    }

    /** Becomes a new job of this kind. */
    ArrivingJob draw(double at, int number, int bookedAt) {
        kind = kinds.get(number);
        booked = bookedAt;
        Arrays.setAll(ownSizes, server -> kind.sizes.getAsDouble());
        return set(
                at,
                ownSizes.length == 0
                        ? kind.sizes.getAsDouble()
                        : Arrays.stream(ownSizes).sum() / ownSizes.length);
    }

    ArrivingJob set(double at, double work) {
        time = at;
        size = work;
        priority = kind.source.priority();
        holdingCost = drawn(kind.holdingCosts);
        for (int server = 0; server < ownHoldingCosts.length; server++) {
            ownHoldingCosts[server] = drawn(kind.holdingCosts);
        }
        for (int server = 0; server < fees.length; server++) {
            fees[server] = drawn(feeDraws[server]);
        }
        return this;
    }

    private static double drawn(@Nullable DoubleSupplier draws) {
        return draws == null ? Double.NaN : draws.getAsDouble();
    }

    ArrivingJob set(RecordedJob job) {
        time = job.time();
        size = job.size();
        error = job.estimate() / job.size();
        priority = job.priority();
        holdingCost = kind.holdingCosts == null ? Double.NaN : job.holdingCost();
        Arrays.fill(ownHoldingCosts, holdingCost);
        return this;
    }

    ArrivingJob drift(double pace, DoubleUnaryOperator sizes) {
        time /= pace;
        size = sizes.applyAsDouble(size);
        Arrays.setAll(ownSizes, server -> sizes.applyAsDouble(ownSizes[server]));
        return this;
    }

    /** Makes the dispatcher see this multiple of the true size. */
    public void setEstimateError(double factor) {
        error = factor;
    }

    public double time() {
        return time;
    }

    /** The server of a dedicated job, or {@link #NONE}. */
    public int bound() {
        return kind.bound;
    }

    /** The server that the job was booked for, or {@link #NONE}. */
    public int booked() {
        return booked;
    }

    public double trueSize(int server) {
        return ownSizes.length == 0 ? size : ownSizes[server];
    }

    public double trueServiceTime(int server) {
        return trueSize(server) * kind.timePerWork[server];
    }

    public double trueHoldingCost(int server) {
        return Double.isNaN(holdingCost)
                ? 1 / Math.max(Limits.SMALLEST, trueSize(server))
                : ownHoldingCosts.length == 0 ? holdingCost : ownHoldingCosts[server];
    }

    /** Whether it has drawn a fee or a holding cost for each server. */
    public boolean hasCostsByServer() {
        return fees.length > 0 || ownHoldingCosts.length > 0;
    }

    @Override
    public double fee(int server) {
        return fees.length == 0 ? Double.NaN : fees[server];
    }

    private double believed(double work) {
        return system.observe() == QueueKnowledge.COUNTS ? kind.meanSize : work * error;
    }

    @Override
    public double size() {
        return believed(size);
    }

    @Override
    public double serviceTime(int server) {
        return believed(trueSize(server)) * kind.timePerWork[server];
    }

    @Override
    public double holdingCost(int server) {
        return Double.isNaN(holdingCost) ? trueHoldingCost(server) / error : trueHoldingCost(server);
    }

    @Override
    public double priority() {
        return priority;
    }

    @Override
    public boolean eligible(int server) {
        return true;
    }
}
