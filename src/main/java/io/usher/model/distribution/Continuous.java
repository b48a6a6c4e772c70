package io.usher.model.distribution;

import java.util.function.DoubleSupplier;
import java.util.random.RandomGenerator;
import org.apache.commons.statistics.distribution.ContinuousDistribution;

/** A law with a density that is smooth inside its support. */
public sealed interface Continuous extends Distribution
        permits Exponential, Uniform, Gamma, Lognormal, Pareto, BoundedPareto {
    /** The density, the quantiles and the sampler. */
    ContinuousDistribution law();

    /** The β for which P(X ≤ x) falls as x^β towards 0. E[1/X] is finite only if β > 1. */
    default double headIndex() {
        return Double.POSITIVE_INFINITY;
    }

    /** The α for which P(X > x) falls as x^−α. E[X²] is finite only if α > 2. */
    default double tailIndex() {
        return Double.POSITIVE_INFINITY;
    }

    @Override
    default double mean() {
        return law().getMean();
    }

    @Override
    default DoubleSupplier sampler(RandomGenerator random) {
        return law().createSampler(random::nextLong)::sample;
    }
}
