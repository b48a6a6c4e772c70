package io.usher.model.distribution;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonTypeName;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.validation.Require;
import org.apache.commons.statistics.distribution.ContinuousDistribution;
import org.apache.commons.statistics.distribution.LogNormalDistribution;

/** ln X is normal, with σ² = ln(1 + cv²) and µ = ln(mean) − σ²/2. */
@Schema(description = "Lognormal, by its mean and its coefficient of variation (standard deviation over mean).")
@JsonTypeName("lognormal")
public record Lognormal(
        @JsonProperty(required = true) double mean,
        @JsonProperty(required = true) double cv) implements Continuous {
    public Lognormal {
        Require.positive("mean", mean);
        Require.between("cv", cv, 0.001, 100);
    }

    @Override
    public ContinuousDistribution law() {
        double variance = Math.log1p(cv * cv);
        return LogNormalDistribution.of(Math.log(mean) - variance / 2, Math.sqrt(variance));
    }
}
