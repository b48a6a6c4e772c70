package io.usher.model.distribution;

import java.util.function.DoubleSupplier;
import java.util.random.RandomGenerator;

/** A law on finitely many values. */
public sealed interface FiniteDistribution extends Distribution permits Deterministic, Discrete, Empirical {
    PointMasses pointMasses();

    @Override
    default double mean() {
        return pointMasses().mean();
    }

    @Override
    default DoubleSupplier sampler(RandomGenerator random) {
        PointMasses pointMasses = pointMasses();
        return () -> pointMasses.inverseSurvival(random.nextDouble());
    }
}
