package io.usher.model.distribution;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonTypeName;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.text.SignificantDigits;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Require;
import org.apache.commons.statistics.distribution.ContinuousDistribution;
import org.apache.commons.statistics.distribution.UniformContinuousDistribution;

/** Constant density on [min, max], with 0 ≤ min &lt; max. */
@Schema(description = "Uniform between min and max.")
@JsonTypeName("uniform")
public record Uniform(
        @JsonProperty(required = true) double min,
        @JsonProperty(required = true) double max) implements Continuous {
    public Uniform {
        Require.nonNegative("min", min);
        requireAbove(min, max);
    }

    static void requireAbove(double min, double max) {
        if (!(Require.positive("max", max) > min * (1 + 1e-6))) {
            throw new InvalidInputException(
                    "max",
                    SignificantDigits.format(max) + " is not above min, " + SignificantDigits.format(min),
                    "Raise max, or use the type deterministic for a single value");
        }
    }

    @Override
    public ContinuousDistribution law() {
        return UniformContinuousDistribution.of(min, max);
    }

    @Override
    public double headIndex() {
        return min == 0 ? 1 : Double.POSITIVE_INFINITY;
    }
}
