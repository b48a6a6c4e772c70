package io.usher.model.distribution;

import com.fasterxml.jackson.annotation.JsonTypeName;
import io.swagger.v3.oas.annotations.media.Schema;

/** A holding cost of 1/size, which makes a job's delay cost its slowdown. */
@Schema(description = "A holding cost of 1/size: minimises slowdown.")
@JsonTypeName("inverse-size")
public record InverseSize() implements HoldingCost {
    @Override
    public double meanGiven(double size) {
        return 1 / size;
    }
}
