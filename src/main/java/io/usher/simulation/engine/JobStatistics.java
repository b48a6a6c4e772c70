package io.usher.simulation.engine;

import io.swagger.v3.oas.annotations.media.Schema;
import java.util.function.ToDoubleFunction;

/** What jobs met. A slowdown is a response time over the job's size. */
@Schema(name = "Figures", description = "Figures per job. A slowdown is a response time over the job's size.")
public record JobStatistics(
        double meanCost,
        double meanResponse,
        double meanWaiting,
        double p95Response,
        double p99Response,
        double meanSlowdown) {

    /** Works out each figure in the same way. */
    static JobStatistics each(ToDoubleFunction<ToDoubleFunction<JobStatistics>> way) {
        return new JobStatistics(
                way.applyAsDouble(JobStatistics::meanCost),
                way.applyAsDouble(JobStatistics::meanResponse),
                way.applyAsDouble(JobStatistics::meanWaiting),
                way.applyAsDouble(JobStatistics::p95Response),
                way.applyAsDouble(JobStatistics::p99Response),
                way.applyAsDouble(JobStatistics::meanSlowdown));
    }
}
