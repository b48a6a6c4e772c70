package io.usher.live.estimate;

/** Measures the arrival rate, and tells whether the traffic has outgrown the servers or has stopped. */
public final class LoadEstimator {
    /** The rate is a mean over this many seconds or this many jobs, whichever is longer. That makes it good to 3%. */
    private static final double RATE_SECONDS = 20;

    private static final double RATE_JOBS = 1000;

    /** The load is a mean over this many mean service times and seconds. An ordinary burst is shorter. */
    private static final double WINDOW = 60;

    private static final double LEAST_WINDOW_SECONDS = 2;

    /** An overload starts at the first load and ends at the second, so that the rule does not flap. */
    private static final double SURGE = 1.15;

    private static final double CALM = 0.95;

    /** Traffic has stopped after this many seconds and this many mean gaps, which chance does not produce. */
    private static final double SILENT_SECONDS = 5;

    private static final double SILENT_GAPS = 30;

    /** It is taken to flow again after this many jobs, since a stray one shows nothing. */
    private static final int JOBS_TO_RESUME = 20;

    private double lastArrival = Double.NaN;
    private double jobs;
    private double seconds;
    private int toResume;
    private double updated;
    private double meanWork;
    private long works;
    private double load;
    private boolean overloaded;

    /** @param work NaN if it is not known */
    public void arrived(double now, double work, double capacity, int workers) {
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
            load += Math.min(0.1, work / (capacity * window));
        }
    }

    private double fade(double now, double capacity, int workers) {
        double window = Math.max(LEAST_WINDOW_SECONDS, WINDOW * meanWork * workers / capacity);
        load *= Math.exp((updated - now) / window);
        updated = now;
        return window;
    }

    /** Work that comes too fast is an overload only while it leaves a queue. */
    public boolean overloaded(double now, double capacity, int workers, int present) {
        if (capacity > 0) {
            fade(now, capacity, workers);
        }
        overloaded = overloaded ? present > workers && load > CALM : present > 2 * workers && load > SURGE;
        return overloaded;
    }

    public boolean stopped(double now) {
        return toResume > 0 || silent(now);
    }

    private boolean silent(double now) {
        return toResume == 0 && jobs >= JOBS_TO_RESUME && now - lastArrival > silence();
    }

    private double silence() {
        return Math.max(SILENT_SECONDS, SILENT_GAPS * seconds / jobs);
    }

    /** Jobs per second, or NaN until there is a rate. */
    public double rate() {
        return seconds > 0 ? jobs / seconds : Double.NaN;
    }

    /** The mean of the jobs' estimated sizes, or NaN until there is one. */
    public double meanWork() {
        return works == 0 ? Double.NaN : meanWork;
    }
}
