package io.usher.model.distribution;

import java.util.function.DoubleSupplier;
import java.util.random.RandomGenerator;

/** A law on finitely many values. */
public sealed interface Atomic extends Distribution permits Deterministic, Discrete, Empirical {
    Atoms atoms();

    @Override
    default double mean() {
        return atoms().mean();
    }

    @Override
    default double survival(double x) {
        return atoms().survival(x);
    }

    @Override
    default DoubleSupplier sampler(RandomGenerator random) {
        Atoms atoms = atoms();
        return () -> atoms.inverseSurvival(random.nextDouble());
    }
}
