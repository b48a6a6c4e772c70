package io.usher.value.stream;

import io.usher.model.JobSource;
import io.usher.model.Limits;
import io.usher.model.distribution.Deterministic;
import io.usher.model.distribution.Distribution;
import io.usher.model.distribution.HoldingCost;

/**
 * One class of jobs on its way to one server: those of a Poisson stream that lie in a range and beat the rivals.
 *
 * @param rate of the stream before that selection
 */
public record Flow(
        double rate,
        Distribution size,
        SizeRange range,
        Rivals rivals,
        double speed,
        HoldingCost holdingCost,
        double priority) {

    private static final HoldingCost UNIT = new Deterministic(1);

    public Flow {
        // Value functions depend on a random holding cost through its mean alone.
        if (holdingCost instanceof Distribution law) {
            holdingCost = new Deterministic(Math.min(Limits.LARGEST, Math.max(Limits.SMALLEST, law.mean())));
        }
    }

    /** All of a source's jobs, at a server of this speed. */
    public static Flow of(JobSource source, double speed) {
        return new Flow(
                source.rate(),
                source.size(),
                SizeRange.ALL,
                Rivals.NONE,
                speed,
                source.holdingCost(),
                source.priority());
    }

    /** A fraction of the jobs in a range. */
    public Flow part(double share, SizeRange sizes) {
        return new Flow(rate * share, size, sizes, rivals, speed, holdingCost, priority);
    }

    public Flow against(Rivals others) {
        return new Flow(rate, size, range, others, speed, holdingCost, priority);
    }

    Flow withUnitCost() {
        return new Flow(rate, size, range, rivals, speed, UNIT, priority);
    }

    double holdingCostAt(double serviceTime) {
        return holdingCost.meanGiven(serviceTime * speed);
    }
}
