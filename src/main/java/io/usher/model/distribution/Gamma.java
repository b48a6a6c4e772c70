package io.usher.model.distribution;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonTypeName;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.validation.Require;
import org.apache.commons.statistics.distribution.ContinuousDistribution;
import org.apache.commons.statistics.distribution.GammaDistribution;

/** Gamma with shape 1/cv² and scale mean·cv². */
@Schema(description = "Gamma, by its mean and its coefficient of variation (standard deviation over mean).")
@JsonTypeName("gamma")
public record Gamma(
        @JsonProperty(required = true) double mean,
        @JsonProperty(required = true) double cv) implements Continuous {
    public Gamma {
        Require.positive("mean", mean);
        Require.between("cv", cv, 0.001, 100);
    }

    @Override
    public ContinuousDistribution law() {
        return GammaDistribution.of(1 / (cv * cv), mean * cv * cv);
    }

    @Override
    public double headIndex() {
        return 1 / (cv * cv);
    }
}
