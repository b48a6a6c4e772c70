package io.usher.model.distribution;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonTypeName;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.text.SignificantDigits;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Require;
import org.apache.commons.statistics.distribution.ContinuousDistribution;

/** P(X > t) = (1 + t/scale)^−shape, with shape > 1 so that the mean is finite. */
@Schema(description = "Pareto from 0: P(X > t) = (1 + t/scale)^-shape. The variance is infinite up to shape 2.")
@JsonTypeName("pareto")
public record Pareto(
        @JsonProperty(required = true) double shape,
        @JsonProperty(required = true) double scale) implements Continuous {
    public Pareto {
        if (shape <= 1) {
            throw new InvalidInputException(
                    "shape",
                    SignificantDigits.format(shape) + " gives an infinite mean",
                    "Use a shape above 1, or the type bounded-pareto");
        }
        Require.between("shape", shape, 1, 1000);
        Require.positive("scale", scale);
    }

    @Override
    public ContinuousDistribution law() {
        return new ParetoMath(shape, scale, 0, Double.POSITIVE_INFINITY);
    }

    @Override
    public double headIndex() {
        return 1;
    }

    @Override
    public double tailIndex() {
        return shape;
    }
}
