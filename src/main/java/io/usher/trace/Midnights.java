package io.usher.trace;

/** Counts the days in a file that gives only times of day. */
final class Midnights {
    /** A step back or forth by this much has crossed midnight the other way. */
    private static final double LEAP = 0.9 * Dates.DAY;

    private double previous = Double.NaN;
    private double passed;

    /** The seconds to add to the next job's time of day. */
    double passedBy(double timeOfDay) {
        if (Math.abs(timeOfDay - previous) > LEAP) {
            passed += Math.copySign(Dates.DAY, previous - timeOfDay);
        }
        previous = timeOfDay;
        return passed;
    }
}
