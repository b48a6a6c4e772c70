package io.usher.model.distribution;

import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.statistics.distribution.ContinuousDistribution;

/**
 * Both Pareto laws, which Commons Statistics has in neither form: the survival function
 * (1 + (t − min)/scale)^−shape from min, conditioned on t ≤ max.
 */
record ParetoMath(double shape, double scale, double min, double max) implements ContinuousDistribution {
    /** ln(1 + (x − min)/scale), which is exponential with rate {@code shape} before conditioning. */
    private double log(double x) {
        return Math.log1p((Math.min(Math.max(x, min), max) - min) / scale);
    }

    private double fromLog(double log) {
        return Math.max(min, Math.min(max, min + scale * Math.expm1(log)));
    }

    private double mass() {
        return -Math.expm1(-shape * log(max));
    }

    /** E[(1 + (X − min)/scale)^k]. */
    private double moment(int k) {
        double rate = shape - k;
        return shape * (rate == 0 ? log(max) : -Math.expm1(-rate * log(max)) / rate) / mass();
    }

    @Override
    public double density(double x) {
        return x < min || x > max ? 0 : shape / scale * Math.exp(-(shape + 1) * log(x)) / mass();
    }

    @Override
    public double cumulativeProbability(double x) {
        return -Math.expm1(-shape * log(x)) / mass();
    }

    @Override
    public double survivalProbability(double x) {
        return x >= max ? 0 : Math.exp(-shape * log(x)) * -Math.expm1(shape * (log(x) - log(max))) / mass();
    }

    @Override
    public double inverseCumulativeProbability(double p) {
        return fromLog(-Math.log1p(-p * mass()) / shape);
    }

    @Override
    public double inverseSurvivalProbability(double p) {
        return fromLog(-Math.log(p * mass() + Math.exp(-shape * log(max))) / shape);
    }

    @Override
    public double getMean() {
        return min - scale + scale * moment(1);
    }

    @Override
    public double getVariance() {
        return scale * scale * (moment(2) - moment(1) * moment(1));
    }

    @Override
    public double getSupportLowerBound() {
        return min;
    }

    @Override
    public double getSupportUpperBound() {
        return max;
    }

    @Override
    public Sampler createSampler(UniformRandomProvider random) {
        return () -> inverseCumulativeProbability(random.nextDouble());
    }
}
