package io.usher.value.roundrobin;

import io.usher.value.busyperiod.BusyPeriodArrivals;
import io.usher.value.table.PrecomputedTable;
import java.util.List;

/**
 * The {@link BusyPeriodArrivals} N of every phase, and their integrals, at the knots τ_j = (j/10)². τ is the backlog
 * times the rotation's arrival rate, and the knots widen as the functions smooth out. Between knots the integral is a
 * quintic Hermite polynomial. Beyond the last, N follows its asymptote, a line. A look-up takes constant time.
 */
final class RoundRobinTable implements PrecomputedTable {
    private static final double KNOTS_PER_ROOT = 10;

    private static final double STEP = 1 / (KNOTS_PER_ROOT * KNOTS_PER_ROOT);

    private final double rate;
    private final double meanGap;
    private final double farSlope;
    private final Knot[] knots;
    private final double end;

    /** By phase, in units of τ: the integral of N, N, and N's slope. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Knot(double[] waiting, double[] count, double[] slope) {}

    RoundRobinTable(double rate, double farSlope, List<Knot> knots) {
        this.rate = rate;
        this.meanGap = 1 / rate;
        this.farSlope = farSlope;
        this.knots = knots.toArray(Knot[]::new);
        this.end = at(knots.size() - 1);
    }

    static double at(int knot) {
        return STEP * knot * knot;
    }

    static long bytes(int knots, int period) {
        return knots * (80 + 24L * period);
    }

    @Override
    public long bytes() {
        return bytes(knots.length, knots[0].count().length);
    }

    /** The backlog beyond which N is a line. */
    double end() {
        return end / rate;
    }

    BusyPeriodArrivals busyPeriod(int phase) {
        return new BusyPeriodArrivals.Phase() {
            @Override
            public int phase() {
                return phase;
            }

            @Override
            public int period() {
                return knots[0].count().length;
            }

            @Override
            public void addCounts(double backlog, double weight, double[] byPhase) {
                RoundRobinTable.this.addCounts(rate * backlog, weight, byPhase);
            }

            @Override
            public double count(double backlog) {
                return lookUp(phase, rate * backlog, true);
            }

            @Override
            public double waiting(double backlog) {
                return lookUp(phase, rate * backlog, false) * meanGap;
            }

            @Override
            public double addedWaiting(double backlog, double work) {
                return rate * backlog >= end
                        ? work * count(backlog + work / 2)
                        : waiting(backlog + work) - waiting(backlog);
            }
        };
    }

    /**
     * The polynomial of {@link #lookUp}, written as a weighted sum of the figures at its two knots. Every phase has the
     * same weights.
     */
    private void addCounts(double time, double weight, double[] byPhase) {
        if (time >= end) {
            double[] last = knots[knots.length - 1].count();
            for (int phase = 0; phase < byPhase.length; phase++) {
                byPhase[phase] += weight * (last[phase] + farSlope * (time - end));
            }
            return;
        }
        int index = knotBefore(time);
        double width = widthAfter(index);
        double s = shareOfWidth(time, index);
        double ofGap = weight * s * s * (30 + s * (-60 + s * 30));
        double ofSlopeGap = weight * s * s * (-12 + s * (28 - s * 15));
        double ofBendGap = weight * s * s * (1.5 + s * (-4 + s * 2.5));
        Knot left = knots[index];
        Knot right = knots[index + 1];
        double perWaiting = ofGap / width;
        for (int phase = 0; phase < byPhase.length; phase++) {
            byPhase[phase] += perWaiting * (right.waiting[phase] - left.waiting[phase]);
        }
        PhaseTransitionMatrix.addTo(byPhase, weight - ofGap - ofSlopeGap, left.count);
        PhaseTransitionMatrix.addTo(byPhase, width * (weight * s - ofGap / 2 - ofSlopeGap - ofBendGap), left.slope);
        PhaseTransitionMatrix.addTo(byPhase, ofSlopeGap, right.count);
        PhaseTransitionMatrix.addTo(byPhase, width * ofBendGap, right.slope);
    }

    private int knotBefore(double time) {
        return Math.min(knots.length - 2, (int) (Math.sqrt(time) * KNOTS_PER_ROOT));
    }

    private static double widthAfter(int knot) {
        return STEP * (2 * knot + 1);
    }

    /** How far this time is from a knot toward the next, from 0 to 1. */
    private static double shareOfWidth(double time, int knot) {
        return (time - STEP * knot * knot) / widthAfter(knot);
    }

    private double lookUp(int phase, double time, boolean derivative) {
        if (time >= end) {
            Knot last = knots[knots.length - 1];
            double past = time - end;
            return derivative
                    ? last.count()[phase] + farSlope * past
                    : last.waiting()[phase] + past * (last.count()[phase] + farSlope * past / 2);
        }
        int index = knotBefore(time);
        Knot left = knots[index];
        Knot right = knots[index + 1];
        double width = widthAfter(index);
        double s = shareOfWidth(time, index);

        // The Taylor terms at the left knot, then the three that make the right knot's value and slopes come out.
        double c1 = left.count()[phase] * width;
        double c2 = left.slope()[phase] * (width * width / 2);
        double gap = (right.waiting()[phase] - left.waiting()[phase]) - (c1 + c2);
        double slopeGap = right.count()[phase] * width - (c1 + 2 * c2);
        double bendGap = right.slope()[phase] * (width * width) - 2 * c2;
        double c3 = 10 * gap + (bendGap / 2 - 4 * slopeGap);
        double c4 = -15 * gap + (7 * slopeGap - bendGap);
        double c5 = 6 * gap + (bendGap / 2 - 3 * slopeGap);
        // The terms are summed in pairs, which a processor can work on side by side.
        double square = s * s;
        double value = derivative
                ? (c1 + s * (2 * c2 + s * (3 * c3 + s * (4 * c4 + s * 5 * c5)))) / width
                : (left.waiting()[phase] + s * c1) + square * (c2 + s * c3) + square * square * (c4 + s * c5);
        return value < 0 ? 0 : value;
    }
}
