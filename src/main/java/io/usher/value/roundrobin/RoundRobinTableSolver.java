package io.usher.value.roundrobin;

import io.usher.value.TurnPattern;
import io.usher.value.busyperiod.BusyPeriodArrivals;
import io.usher.value.numeric.PoissonWeights;
import io.usher.value.stream.JobStream;
import io.usher.value.stream.PoissonEventCounts;
import io.usher.value.stream.StreamMoments;
import io.usher.value.table.BuildContext;
import io.usher.value.table.TableSpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Computes N(u), the {@link BusyPeriodArrivals}, for every phase of a rotation: the jobs that join a queue of backlog u
 * before it empties. A little more backlog lets a few more arrivals in, and what they bring depends on the phase that
 * the rotation has reached by then. Backlog is measured as τ = λu, where λ is the arrival rate at the rotation. The
 * vector N over the phases then has the slope
 *
 * <pre>dN/dτ = e^((P − I)τ)·d</pre>
 *
 * Here P is the {@link PhaseTransitionMatrix}, and d_i the number of jobs that an arrival in phase i brings to the
 * queue, those of its busy period included. This replaces the integral equations of the 2016 paper (sections 3.1.5 and
 * 4.1), and needs no cut-off on sizes or backlogs.
 *
 * @param offered all the jobs that come to the rotation, with the service times that they would have on this server,
 *     and a holding cost of 1
 */
record RoundRobinTableSolver(JobStream offered, TurnPattern pattern) implements TableSpec<RoundRobinTable> {
    private static final double FLAT = 1e-11;

    @Override
    public RoundRobinTable build(BuildContext context) {
        StreamMoments moments = offered.moments(context);
        double load = moments.load() * pattern.share();
        // The phase forgets its start at a rate of at least 2π²/M², so by then to 13 digits.
        double horizon = 1.5 * pattern.period() * pattern.period() + 40;
        PhaseTransitionMatrix step = new PhaseTransitionMatrix(
                pattern, PoissonEventCounts.during(offered, moments.rate(), horizon, context), context);

        List<RoundRobinTable.Knot> knots = new ArrayList<>();
        int period = pattern.period();
        knots.add(new RoundRobinTable.Knot(new double[period], new double[period], jobsPerArrival(step, load)));
        double slope = pattern.share() / (1 - load);
        while (RoundRobinTable.at(knots.size() - 1) < horizon && !flat(knots.get(knots.size() - 1), slope)) {
            double width = RoundRobinTable.at(knots.size()) - RoundRobinTable.at(knots.size() - 1);
            knots.add(next(knots.get(knots.size() - 1), width, step, context));
            context.requireRoom(RoundRobinTable.bytes(knots.size(), period));
        }
        return new RoundRobinTable(moments.rate(), slope, knots);
    }

    @Override
    public long bytes() {
        return offered.bytes();
    }

    /**
     * d, in closed form. With φ the relative values of a unit cost per turn, the joins less their mean plus φ are a
     * martingale, so a job's busy period holds (ρ + φ_(i+1) − (Gφ)_(i+1))/(1 − ρ) more jobs.
     */
    private double[] jobsPerArrival(PhaseTransitionMatrix step, double load) {
        double[] lead = pattern.values(turn -> 1);
        double[] leadAfter = new double[lead.length];
        step.apply(lead, leadAfter);
        double[] jobs = new double[lead.length];
        for (int turn : pattern.turns()) {
            jobs[turn] = 1 + Math.max(0, load + lead[pattern.next(turn)] - leadAfter[turn]) / (1 - load);
        }
        return jobs;
    }

    private static boolean flat(RoundRobinTable.Knot knot, double slope) {
        double[] slopes = knot.slope();
        return Arrays.stream(slopes).allMatch(value -> Math.abs(value - slopes[0]) < FLAT * slope);
    }

    /** One step by uniformisation. Every term is positive, so no digit is lost. */
    private static RoundRobinTable.Knot next(
            RoundRobinTable.Knot from, double width, PhaseTransitionMatrix step, BuildContext context) {
        double[] weights = PoissonWeights.of(width);
        double[] once = PoissonWeights.tails(weights);
        double[] twice = PoissonWeights.tails(once);
        context.spend(3 * weights.length * step.steps());

        double[] power = from.slope().clone();
        double[] spare = new double[power.length];
        RoundRobinTable.Knot to =
                new RoundRobinTable.Knot(from.waiting().clone(), from.count().clone(), new double[power.length]);
        PhaseTransitionMatrix.addTo(to.waiting(), width, from.count());
        for (int k = 0; k < weights.length; k++) {
            PhaseTransitionMatrix.addTo(to.slope(), weights[k], power);
            PhaseTransitionMatrix.addTo(to.count(), once[k], power);
            PhaseTransitionMatrix.addTo(to.waiting(), twice[k], power);
            step.apply(power, spare);
            double[] used = power;
            power = spare;
            spare = used;
        }
        return to;
    }
}
