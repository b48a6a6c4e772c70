package io.usher.live;

import static java.util.Objects.requireNonNullElse;

import io.usher.model.validation.Limits;
import io.usher.trace.Trace;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Splits service times into sizes and speeds: log service = log size(class, hint) − log speed. Only their product can
 * be seen, so the speeds are scaled to keep the geometric mean of those declared.
 */
final class Learner {
    /** Completions per server over which evidence of a speed fades. */
    private static final double MEMORY = 600;

    private static final int RECENT = 2000;
    private static final double SHORTEST = 1e-6;

    private final Classes classes = new Classes();
    private final SizeModel any = new SizeModel();

    /** The last estimates, which are the sizes as a policy sees them. */
    private final double[] recent = new double[RECENT];

    private long guesses;
    private double age;
    private double variance = 1;
    private double noise = Guess.MEAN_NOISE;
    private double farmSlowness;
    private double meanSize;

    long samples() {
        return any.samples();
    }

    double meanSize() {
        return meanSize;
    }

    Guess guess(@Nullable String jobClass, @Nullable Double size) {
        String kind = jobClass == null ? "" : Classes.name(jobClass);
        double hint = size == null ? Double.NaN : size;
        if (samples() == 0) {
            return new Guess(kind, hint, Double.NaN, Guess.MEAN_NOISE);
        }
        SizeModel model = requireNonNullElse(classes.find(kind), any);
        double work = Math.max(SHORTEST, Math.min(Limits.LARGEST, model.predict(hint) * Math.exp(farmSlowness)));
        recent[(int) (guesses++ % RECENT)] = work;
        return new Guess(kind, hint, work, model.noise());
    }

    void learn(Guess job, Lane lane, double service, int servers) {
        double declaredWork = Math.max(SHORTEST, service) * lane.server().speed();
        SizeModel model = classes.open(job.kind());
        age += 1 / (MEMORY * servers);
        if (model.samples() > 0) {
            double sample = Math.log(declaredWork) - model.typical(job.hint());
            double weight = Math.max(1.0 / RECENT, 3.0 / ((double) samples() + 5));
            variance += weight * (Math.min(9, Math.pow(sample - lane.pace.slowness(), 2)) - variance);
            noise += weight * (model.noise() - noise);
            lane.pace.add(sample, age, Math.sqrt(variance), farmSlowness);
        }
        double work = declaredWork / Math.exp(lane.pace.slowness());
        model.add(job.hint(), work);
        any.add(job.hint(), work);
        meanSize += Math.max(1.0 / RECENT, 1.5 / ((double) samples() + 0.5))
                * (Math.max(SHORTEST, service) * lane.speed - meanSize);
    }

    /** Sets each lane's speed from the evidence so far. */
    void publish(List<Lane> lanes) {
        ToDoubleFunction<Lane> trust = lane -> Math.min(1, lane.pace.weight(age) / 10);
        double total = lanes.stream().mapToDouble(trust).sum();
        if (total > 0) {
            farmSlowness = lanes.stream()
                            .mapToDouble(lane -> trust.applyAsDouble(lane) * lane.pace.slowness())
                            .sum()
                    / total;
        }
        double spread = Math.sqrt(variance);
        double[] slownesses = lanes.stream()
                .mapToDouble(lane -> lane.pace.credible(age, spread, farmSlowness))
                .toArray();
        for (int i = 0; i < slownesses.length; i++) {
            lanes.get(i).speed = Math.max(
                    Limits.SMALLEST,
                    Math.min(Limits.LARGEST, lanes.get(i).server().speed() / Math.exp(slownesses[i])));
        }
    }

    /** The sizes as the dispatcher has lately seen them. Times play no part. */
    Trace recentSizes() {
        double[] sizes =
                guesses == 0 ? new double[] {meanSize()} : Arrays.copyOf(recent, (int) Math.min(guesses, RECENT));
        return new Trace(new double[sizes.length], sizes);
    }

    /** Whether classes and hints say so little of the sizes that only counts are worth using. */
    boolean blind(double spreadOfEstimates) {
        return spreadOfEstimates < 0.4 * noise && noise > 0.5;
    }

    List<LiveState.ClassEstimate> classes() {
        return classes.estimates(Math.exp(farmSlowness));
    }
}
