package io.usher.model.distribution;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonTypeName;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.validation.Require;
import java.util.function.DoubleSupplier;
import java.util.random.RandomGenerator;

/** X = value. */
@Schema(description = "Always the same value. A bare number means the same.")
@JsonTypeName("deterministic")
public record Deterministic(@JsonProperty(required = true) double value) implements FiniteDistribution {
    @JsonCreator(mode = JsonCreator.Mode.PROPERTIES)
    public Deterministic {
        Require.positive("value", value);
    }

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    static Deterministic bare(double value) {
        return new Deterministic(Require.positive("", value));
    }

    @Override
    public PointMasses pointMasses() {
        return new PointMasses(new double[] {value}, i -> 1);
    }

    @Override
    public double mean() {
        return value;
    }

    @Override
    public DoubleSupplier sampler(RandomGenerator random) {
        return () -> value;
    }
}
