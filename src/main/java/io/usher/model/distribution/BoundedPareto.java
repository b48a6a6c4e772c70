package io.usher.model.distribution;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonTypeName;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.validation.Require;
import org.apache.commons.statistics.distribution.ContinuousDistribution;

/** Density proportional to t^−(shape + 1) on [min, max], with 0 &lt; min &lt; max. */
@Schema(description = "Pareto from min, cut off at max.")
@JsonTypeName("bounded-pareto")
public record BoundedPareto(
        @JsonProperty(required = true) double shape,
        @JsonProperty(required = true) double min,
        @JsonProperty(required = true) double max)
        implements Continuous {
    public BoundedPareto {
        Require.between("shape", shape, 0.001, 1000);
        Require.positive("min", min);
        Uniform.requireAbove(min, max);
    }

    @Override
    public ContinuousDistribution law() {
        return new ParetoMath(shape, min, min, max);
    }
}
