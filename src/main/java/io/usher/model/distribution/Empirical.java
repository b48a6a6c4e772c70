package io.usher.model.distribution;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonTypeName;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.Require;

/** Each of the samples with equal probability. */
@Schema(description = "Measured values, each equally likely.")
@JsonTypeName("empirical")
public record Empirical(@JsonProperty(required = true) Samples samples) implements Atomic {
    public Empirical {
        Require.present("samples", samples);
    }

    @Override
    public Atoms atoms() {
        return samples.atoms();
    }
}
