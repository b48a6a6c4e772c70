package io.usher.value.stream;

import io.usher.model.distribution.Deterministic;
import io.usher.model.distribution.Distribution;
import io.usher.model.distribution.HoldingCost;
import io.usher.model.traffic.ResolvedJobClass;
import io.usher.model.validation.Limits;

/**
 * The jobs of one class that reach one server: those of a Poisson stream whose size lies in a range and, under
 * min-effort, that are shorter here than on the competing servers.
 *
 * @param rate of the stream before that selection
 */
public record JobClassStream(
        double rate,
        Distribution size,
        SizeRange range,
        CompetingServers competitors,
        double speed,
        HoldingCost holdingCost,
        double priority) {

    private static final HoldingCost UNIT = new Deterministic(1);

    public JobClassStream {
        // Value functions depend on a random holding cost through its mean alone.
        if (holdingCost instanceof Distribution law) {
            holdingCost = new Deterministic(Math.min(Limits.LARGEST, Math.max(Limits.SMALLEST, law.mean())));
        }
    }

    /** All of a source's jobs, at a server of this speed. */
    public static JobClassStream of(ResolvedJobClass source, double speed) {
        return new JobClassStream(
                source.rate(),
                source.size(),
                SizeRange.ALL,
                CompetingServers.NONE,
                speed,
                source.holdingCost(),
                source.priority());
    }

    /** A fraction of the jobs in a range. */
    public JobClassStream part(double share, SizeRange sizes) {
        return new JobClassStream(rate * share, size, sizes, competitors, speed, holdingCost, priority);
    }

    public JobClassStream against(CompetingServers others) {
        return new JobClassStream(rate, size, range, others, speed, holdingCost, priority);
    }

    JobClassStream withUnitCost() {
        return new JobClassStream(rate, size, range, competitors, speed, UNIT, priority);
    }

    double holdingCostAt(double serviceTime) {
        return holdingCost.meanGiven(serviceTime * speed);
    }
}
