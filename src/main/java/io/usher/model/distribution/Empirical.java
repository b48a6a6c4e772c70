package io.usher.model.distribution;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonTypeName;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.validation.Require;

/** Each of the samples with equal probability. */
@Schema(description = "Measured values, each equally likely.")
@JsonTypeName("empirical")
public record Empirical(@JsonProperty(required = true) EmpiricalSamples samples) implements FiniteDistribution {
    public Empirical {
        Require.present("samples", samples);
    }

    @Override
    public PointMasses pointMasses() {
        return samples.pointMasses();
    }
}
