package io.usher.simulation.engine;

import io.swagger.v3.oas.annotations.media.Schema;
import java.util.function.ToDoubleFunction;

/** What jobs met. A slowdown is a response time over the job's size. */
@Schema(description = "Figures per job. A slowdown is a response time over the job's size.")
public record Figures(
        double meanCost,
        double meanResponse,
        double meanWaiting,
        double p95Response,
        double p99Response,
        double meanSlowdown) {

    /** Works out each figure in the same way. */
    static Figures each(ToDoubleFunction<ToDoubleFunction<Figures>> way) {
        return new Figures(
                way.applyAsDouble(Figures::meanCost),
                way.applyAsDouble(Figures::meanResponse),
                way.applyAsDouble(Figures::meanWaiting),
                way.applyAsDouble(Figures::p95Response),
                way.applyAsDouble(Figures::p99Response),
                way.applyAsDouble(Figures::meanSlowdown));
    }
}
