package io.usher.model.distribution;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import io.swagger.v3.oas.annotations.media.Schema;

/** What a unit of a job's delay costs: drawn from a distribution, or the inverse of the job's size. */
@Schema(description = "Cost per unit of a job's delay.")
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "type")
public sealed interface HoldingCost permits Distribution, InverseSize {
    /** The mean holding cost of a job of this size. */
    double meanGiven(double size);
}
