package io.usher.live;

/** The arrival rate, and whether the traffic has outgrown the servers or stopped. */
final class Demand {
    /** The rate is a mean over this many seconds or this many jobs, whichever is longer. */
    private static final double RATE_SECONDS = 20;

    private static final double RATE_JOBS = 1000;

    /** The load is watched over this many mean service times, and over five times as long. */
    private static final double SHORT_WINDOW = 60;

    private static final double LEAST_WINDOW_SECONDS = 2;
    private static final double SURGE = 1.15;
    private static final double CALM = 0.95;

    private static final double SILENT_SECONDS = 5;
    private static final double SILENT_GAPS = 30;
    private static final int JOBS_TO_RESUME = 20;

    private double lastArrival = Double.NaN;
    private double jobs;
    private double seconds;
    private int toResume;

    private double updated;
    private double meanWork;
    private long works;
    private double shortLoad;
    private double longLoad;
    private boolean overloaded;

    /** @param work NaN if it is not known */
    void arrived(double now, double work, double capacity, int workers) {
        if (silent(now)) {
            toResume = JOBS_TO_RESUME;
        } else if (!Double.isNaN(lastArrival)) {
            double gap = toResume > 0 ? Math.min(now - lastArrival, silence()) : now - lastArrival;
            double kept = Math.exp(-Math.min(gap / RATE_SECONDS, 1 / RATE_JOBS));
            jobs = kept * jobs + 1;
            seconds = kept * seconds + gap;
            toResume = Math.max(0, toResume - 1);
        }
        lastArrival = now;
        if (!Double.isNaN(work) && capacity > 0) {
            meanWork += (work - meanWork) / (double) Math.min(++works, (long) RATE_JOBS);
            double window = fade(now, capacity, workers);
            // One huge job is no overload.
            double rise = Math.min(0.1, work / (capacity * window));
            shortLoad += rise;
            longLoad += rise / 5;
        }
    }

    private double fade(double now, double capacity, int workers) {
        double window = Math.max(LEAST_WINDOW_SECONDS, SHORT_WINDOW * meanWork * workers / capacity);
        shortLoad *= Math.exp((updated - now) / window);
        longLoad *= Math.exp((updated - now) / (5 * window));
        updated = now;
        return window;
    }

    /** Work that comes too fast is an overload only while it leaves a queue. */
    boolean overloaded(double now, double capacity, int workers, int inFlight) {
        if (capacity > 0) {
            fade(now, capacity, workers);
        }
        overloaded = overloaded
                ? inFlight > workers && shortLoad > CALM
                : inFlight > 2 * workers && (shortLoad > SURGE || Math.min(shortLoad, longLoad) > 1);
        return overloaded;
    }

    boolean stopped(double now) {
        return toResume > 0 || silent(now);
    }

    private boolean silent(double now) {
        return toResume == 0 && jobs >= JOBS_TO_RESUME && now - lastArrival > silence();
    }

    private double silence() {
        return Math.max(SILENT_SECONDS, SILENT_GAPS * seconds / jobs);
    }

    /** NaN until there is one. */
    double rate() {
        return seconds > 0 ? jobs / seconds : Double.NaN;
    }

    /** Of the estimates. NaN until there is one. */
    double meanWork() {
        return works == 0 ? Double.NaN : meanWork;
    }
}
