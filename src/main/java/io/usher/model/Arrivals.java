package io.usher.model;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.JsonTypeName;
import io.swagger.v3.oas.annotations.media.Schema;

/** When jobs arrive. */
@Schema(description = "When jobs arrive.")
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "type")
public sealed interface Arrivals {
    /** Jobs per unit of time at the dispatcher of this many servers. */
    double jobRate(int servers);

    @Schema(name = "PoissonArrivals", description = "At random, at a mean rate of jobs per unit of time.")
    @JsonTypeName("poisson")
    record Poisson(@JsonProperty(required = true) double rate) implements Arrivals {
        public Poisson {
            Require.positive("rate", rate);
        }

        @Override
        public double jobRate(int servers) {
            return rate;
        }
    }
}
