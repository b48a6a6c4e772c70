package io.usher.value.rotation;

import io.usher.value.PoissonWeights;
import io.usher.value.Recipe;
import io.usher.value.TurnPattern;
import io.usher.value.Workshop;
import io.usher.value.stream.EventCounts;
import io.usher.value.stream.JobStream;
import io.usher.value.stream.Moments;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Solves for N_i(u) in every phase i. Time is counted in the rotation's mean arrivals, τ = λu. Then dN/dτ = e^((P−I)τ)·d,
 * where d_i is the number of jobs that the arrival in phase i brings to the queue, its busy period included.
 *
 * @param offered the jobs at the rotation's entrance, timed as on this server, with unit costs
 */
record RotationRecipe(JobStream offered, TurnPattern pattern) implements Recipe<RotationTable> {
    private static final double FLAT = 1e-11;

    @Override
    public RotationTable build(Workshop workshop) {
        Moments moments = offered.moments(workshop);
        double load = moments.load() * pattern.share();
        // The phase forgets its start at a rate of at least 2π²/M², so by then to 13 digits.
        double horizon = 1.5 * pattern.period() * pattern.period() + 40;
        PhaseStep step =
                new PhaseStep(pattern, EventCounts.during(offered, moments.rate(), horizon, workshop), workshop);

        List<RotationTable.Knot> knots = new ArrayList<>();
        int period = pattern.period();
        knots.add(new RotationTable.Knot(new double[period], new double[period], brought(step, load)));
        double slope = pattern.share() / (1 - load);
        while (RotationTable.at(knots.size() - 1) < horizon && !flat(knots.get(knots.size() - 1), slope)) {
            double width = RotationTable.at(knots.size()) - RotationTable.at(knots.size() - 1);
            knots.add(next(knots.get(knots.size() - 1), width, step, workshop));
            workshop.requireRoom(RotationTable.bytes(knots.size(), period));
        }
        return new RotationTable(moments.rate(), slope, knots);
    }

    @Override
    public long bytes() {
        return offered.bytes();
    }

    /**
     * d, in closed form. With φ the relative values of a unit cost per turn, the joins less their mean plus φ are a
     * martingale, so a job's busy period holds (ρ + φ_(i+1) − (Gφ)_(i+1))/(1 − ρ) more jobs.
     */
    private double[] brought(PhaseStep step, double load) {
        double[] lead = pattern.values(turn -> 1);
        double[] leadAfter = new double[lead.length];
        step.apply(lead, leadAfter);
        double[] jobs = new double[lead.length];
        for (int turn : pattern.turns()) {
            jobs[turn] = 1 + Math.max(0, load + lead[pattern.next(turn)] - leadAfter[turn]) / (1 - load);
        }
        return jobs;
    }

    private static boolean flat(RotationTable.Knot knot, double slope) {
        double[] slopes = knot.slope();
        return Arrays.stream(slopes).allMatch(value -> Math.abs(value - slopes[0]) < FLAT * slope);
    }

    /** One step by uniformisation. Every term is positive, so no digit is lost. */
    private static RotationTable.Knot next(RotationTable.Knot from, double width, PhaseStep step, Workshop workshop) {
        double[] weights = PoissonWeights.of(width);
        double[] once = PoissonWeights.tails(weights);
        double[] twice = PoissonWeights.tails(once);
        workshop.spend(3 * weights.length * step.steps());

        double[] power = from.slope().clone();
        double[] spare = new double[power.length];
        RotationTable.Knot to =
                new RotationTable.Knot(from.waiting().clone(), from.count().clone(), new double[power.length]);
        PhaseStep.addTo(to.waiting(), width, from.count());
        for (int k = 0; k < weights.length; k++) {
            PhaseStep.addTo(to.slope(), weights[k], power);
            PhaseStep.addTo(to.count(), once[k], power);
            PhaseStep.addTo(to.waiting(), twice[k], power);
            step.apply(power, spare);
            double[] used = power;
            power = spare;
            spare = used;
        }
        return to;
    }
}
