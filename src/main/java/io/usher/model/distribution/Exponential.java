package io.usher.model.distribution;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonTypeName;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.validation.Require;
import org.apache.commons.statistics.distribution.ContinuousDistribution;
import org.apache.commons.statistics.distribution.ExponentialDistribution;

/** P(X > t) = exp(−t/mean). */
@Schema(description = "Exponential.")
@JsonTypeName("exponential")
public record Exponential(@JsonProperty(required = true) double mean) implements Continuous {
    public Exponential {
        Require.positive("mean", mean);
    }

    @Override
    public ContinuousDistribution law() {
        return ExponentialDistribution.of(mean);
    }

    @Override
    public double headIndex() {
        return 1;
    }
}
