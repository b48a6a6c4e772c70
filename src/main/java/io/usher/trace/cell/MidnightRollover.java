package io.usher.trace.cell;

/** Counts the days in a file that gives only times of day, by noticing when the clock passes midnight. */
public final class MidnightRollover {
    /** A step back or forth by this much has crossed midnight the other way. */
    private static final double LEAP = 0.9 * DateParser.DAY;

    private double previous = Double.NaN;
    private double passed;

    /** The seconds to add to the next job's time of day. */
    public double passedBy(double timeOfDay) {
        if (Math.abs(timeOfDay - previous) > LEAP) {
            passed += Math.copySign(DateParser.DAY, previous - timeOfDay);
        }
        previous = timeOfDay;
        return passed;
    }
}
