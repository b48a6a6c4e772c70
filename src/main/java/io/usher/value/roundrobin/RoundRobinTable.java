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

    /** The pieces of the shortest backlogs are worked out in advance, up to this many, which take 160 kB. */
    private static final int MOST_READY_PIECES = 2048;

    private final double rate;
    private final double meanGap;
    private final double farSlope;
    private final Knot[] knots;
    private final double end;

    /** By phase, then by knot. */
    private final Piece[][] ready;

    /**
     * The integral of N from one knot to the next, as a polynomial in the backlog past the first. It is in the caller's
     * units, since a decision reads some dozens of these.
     */
    private record Piece(double start, double c0, double c1, double c2, double c3, double c4, double c5) {
        double value(double backlog) {
            double s = backlog - start;
            double square = s * s;
            // The terms are summed in pairs, which a processor can work on side by side.
            return atLeastZero((c0 + s * c1) + square * ((c2 + s * c3) + square * (c4 + s * c5)));
        }

        double slope(double backlog) {
            double s = backlog - start;
            return atLeastZero(c1 + s * (2 * c2 + s * (3 * c3 + s * (4 * c4 + s * 5 * c5))));
        }

        private static double atLeastZero(double value) {
            return value < 0 ? 0 : value;
        }
    }

    /** By phase, in units of τ: the integral of N, N, and N's slope. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Knot(double[] waiting, double[] count, double[] slope) {}

    RoundRobinTable(double rate, double farSlope, List<Knot> knots) {
        this.rate = rate;
        this.meanGap = 1 / rate;
        this.farSlope = farSlope;
        this.knots = knots.toArray(Knot[]::new);
        this.end = at(knots.size() - 1);
        int period = this.knots[0].count().length;
        ready = new Piece[period][Math.min(knots.size() - 1, MOST_READY_PIECES / period)];
        for (int phase = 0; phase < period; phase++) {
            for (int knot = 0; knot < ready[phase].length; knot++) {
                ready[phase][knot] = piece(phase, knot);
            }
        }
    }

    static double at(int knot) {
        return STEP * knot * knot;
    }

    static long bytes(int knots, int period) {
        return knots * (80 + 24L * period);
    }

    @Override
    public long bytes() {
        return bytes(knots.length, ready.length) + 80L * ready.length * ready[0].length;
    }

    /** The backlog beyond which N is a line. */
    double end() {
        return end / rate;
    }

    BusyPeriodArrivals busyPeriod(int phase) {
        Piece[] pieces = ready[phase];
        double stepsPerBacklog = rate / STEP;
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
                return lookUp(phase, backlog, true);
            }

            @Override
            public double waiting(double backlog) {
                int knot = (int) Math.sqrt(stepsPerBacklog * backlog);
                return knot < pieces.length ? pieces[knot].value(backlog) : lookUp(phase, backlog, false);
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
     * The slope of a {@link Piece}, written as a weighted sum of the figures at its two knots. Every phase has the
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
        double s = (time - at(index)) / width;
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

    private double lookUp(int phase, double backlog, boolean derivative) {
        double time = rate * backlog;
        if (time >= end) {
            Knot last = knots[knots.length - 1];
            double past = time - end;
            return derivative
                    ? last.count()[phase] + farSlope * past
                    : meanGap * (last.waiting()[phase] + past * (last.count()[phase] + farSlope * past / 2));
        }
        Piece piece = piece(phase, knotBefore(time));
        return derivative ? piece.slope(backlog) : piece.value(backlog);
    }

    private Piece piece(int phase, int knot) {
        Knot left = knots[knot];
        Knot right = knots[knot + 1];
        double width = widthAfter(knot);
        // The Taylor terms at the left knot, then the three that make the right knot's value and slopes come out.
        double c1 = left.count()[phase] * width;
        double c2 = left.slope()[phase] * (width * width / 2);
        double gap = (right.waiting()[phase] - left.waiting()[phase]) - (c1 + c2);
        double slopeGap = right.count()[phase] * width - (c1 + 2 * c2);
        double bendGap = right.slope()[phase] * (width * width) - 2 * c2;
        // Those terms are in the share of the way and in units of τ, so each is scaled.
        double perBacklog = rate / width;
        double square = perBacklog * perBacklog;
        return new Piece(
                at(knot) * meanGap,
                left.waiting()[phase] * meanGap,
                left.count()[phase],
                left.slope()[phase] * rate / 2,
                (10 * gap + (bendGap / 2 - 4 * slopeGap)) * square / width,
                (-15 * gap + (7 * slopeGap - bendGap)) * square * perBacklog / width,
                (6 * gap + (bendGap / 2 - 3 * slopeGap)) * square * square / width);
    }
}
