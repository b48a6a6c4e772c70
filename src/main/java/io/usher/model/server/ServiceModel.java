package io.usher.model.server;

import io.usher.model.validation.Limits;

/**
 * How a server works on its jobs. They take its workers in order, and those that have one share its cores. With n at
 * work, each gets the pace (1 + (n^knee − 1)/cores^knee)^(−1/knee). That is 1 for a job alone, and tends to cores/n.
 *
 * @param workers {@link #ANY} if no job waits for one
 * @param cores the work that it does in a second when it is crowded; infinite if its jobs share nothing. A job that
 *     spends half of its time waiting needs only half a core, so one real core then counts as two.
 * @param knee how suddenly jobs begin to slow each other down. If it is infinite, that is processor sharing.
 * @param roundTrip the seconds of a job's stay in which it is on its way, and so needs no worker
 */
public record ServiceModel(int workers, double cores, double knee, double roundTrip) {
    public static final int ANY = Integer.MAX_VALUE;

    /** The last tenth of the throughput would take many more jobs, each of which slows all the others. */
    public static final double NEARLY_ALL = 0.9;

    public static final ServiceModel UNLIMITED = inOrder(ANY);

    public static ServiceModel inOrder(int workers) {
        return new ServiceModel(workers, Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY, 0);
    }

    public static ServiceModel declared(Server server) {
        return server.discipline() == Discipline.PS
                ? UNLIMITED.withCores(server.workers(), Double.POSITIVE_INFINITY)
                : inOrder(server.workers());
    }

    public ServiceModel withWorkers(int count) {
        return new ServiceModel(count, cores, knee, roundTrip);
    }

    public ServiceModel withCores(double count, double sharpness) {
        return new ServiceModel(workers, count, sharpness, 0);
    }

    public ServiceModel withRoundTrip(double seconds) {
        return new ServiceModel(workers, cores, knee, seconds);
    }

    public boolean shares() {
        return Double.isFinite(cores);
    }

    /** The work that each job with a worker gets in a second, when the server has this many jobs. */
    public double pace(int jobs) {
        int atWork = Math.min(jobs, workers);
        return atWork <= 1 || Double.isInfinite(knee)
                ? Math.min(1, cores / atWork)
                : Math.pow(1 + (Math.pow(atWork, knee) - 1) / Math.pow(cores, knee), -1 / knee);
    }

    /** The same on a server whose definition has a whole number of cores, and the rest of them in its speed. */
    public double paceOn(Server server, int jobs) {
        return pace(jobs) * (server.workers() / throughput());
    }

    /** The most work that it does in a second. */
    public double throughput() {
        return workers == ANY && shares() ? cores : workers * pace(workers);
    }

    /** About how many jobs it works on at once at their full pace. */
    public int places() {
        return (int) Math.min(Limits.WORKERS, Math.min(workers, Math.rint(cores)));
    }

    public int limit() {
        return limit(NEARLY_ALL);
    }

    /** The fewest jobs with which it does this share of the work that its cores can do, or else its workers. */
    public int limit(double share) {
        if (Double.isInfinite(knee)) {
            return (int) Math.min(workers, cores);
        }
        double odds = 1 / (Math.pow(share, -knee) - 1);
        double jobs = Math.pow(odds * (Math.pow(cores, knee) - 1), 1 / knee);
        return (int) Math.max(1, Math.min(workers, Math.ceil(jobs)));
    }
}
