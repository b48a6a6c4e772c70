package io.usher.model.distribution;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import io.swagger.v3.oas.annotations.media.Schema;
import java.util.function.DoubleSupplier;
import java.util.random.RandomGenerator;

/** The law of a non-negative quantity with a finite, positive mean. */
@Schema(description = "The law of a non-negative quantity.")
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "type")
public sealed interface Distribution extends HoldingCost permits FiniteDistribution, Continuous {
    double mean();

    DoubleSupplier sampler(RandomGenerator random);

    @Override
    default double meanGiven(double size) {
        return mean();
    }
}
