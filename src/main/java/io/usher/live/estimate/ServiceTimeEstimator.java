package io.usher.live.estimate;

import io.usher.live.ledger.SizeEstimate;
import io.usher.model.traffic.JobClassName;
import io.usher.model.validation.Limits;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * Splits service times into sizes and speeds: log service = log size(class, hint) − log speed. Only their quotient can
 * be seen, so the median server is taken to have its declared speed. One thread teaches it, and any may ask it.
 */
public final class ServiceTimeEstimator {
    /** Evidence of a speed fades over this many completions per server, which measures it to about 5%. */
    private static final double SPEED_MEMORY = 600;

    /** The farm's figures are means over this many jobs, enough to include its rare long ones. */
    private static final int FARM_MEMORY = 2000;

    /** A class is familiar after this many jobs, which show its order of magnitude. */
    private static final int FAMILIAR = 3;

    /**
     * A class of this many mean sizes may be a long poll, which only looks like work, until one of its jobs keeps
     * another waiting.
     */
    private static final double LONG = 4;

    /** No clock here resolves less than a microsecond. */
    private static final double SHORTEST = 1e-6;

    private final JobClassTree classes = new JobClassTree();
    private final QueryTerms terms;
    private double age;
    private double variance = 1;
    private volatile double meanWork;
    private long jobsInMean;

    /** The slowness of the median server. */
    private double median;

    /** @param key a random one, for the hashes of what queries hold */
    public ServiceTimeEstimator(int key) {
        terms = new QueryTerms(key);
    }

    public long samples() {
        return classes.root().model.samples();
    }

    /** The mean time of a job on a server of speed 1. It is 0 until there is one. */
    public double meanSize() {
        return meanWork;
    }

    /** @param jobClass as {@link JobClassName} gives it */
    public SizeEstimate estimate(String jobClass, double hint) {
        JobClassNode node = classes.nearest(jobClass);
        if (samples() == 0) {
            return new SizeEstimate(
                    jobClass, hint, Double.NaN, SizeEstimate.MEAN_NOISE, false, node.idle(), node.endedByClients());
        }
        JobClassNode.Prediction size = node.predict(hint);
        double work = Math.max(SHORTEST, Math.min(Limits.LARGEST, size.work()));
        boolean familiar =
                JobClassTree.isClass(node) && node.model.samples() >= FAMILIAR && (node.busy() || !isLong(work));
        return new SizeEstimate(jobClass, hint, work, size.noise(), familiar, node.idle(), node.endedByClients());
    }

    /** @param jobClass that of the path alone, as {@link JobClassName} gives it */
    public QueryTerms.Reading read(String jobClass, String query) {
        return terms.read(classes.path(jobClass).name, query);
    }

    /** Learns which terms tell a size, from a job whose size has been learned. */
    public void learnTerms(SizeEstimate job, List<Long> hashes, double work) {
        terms.learn(classes.path(job.jobClass()).name, hashes, work);
    }

    private boolean isLong(double work) {
        return work > LONG * Math.min(meanWork, classes.root().model.mean());
    }

    /**
     * Learns from a job that was served, and returns its size.
     * @param declaredWork its service time, multiplied by the speed that is declared for it on its server
     */
    public double learn(SizeEstimate job, double declaredWork, SpeedEstimator server, int servers) {
        double observed = Math.max(SHORTEST, declaredWork);
        age += 1 / (SPEED_MEMORY * servers);
        JobClassNode nearest = classes.nearest(job.jobClass());
        if (JobClassTree.isClass(nearest) && nearest.model.samples() > 0) {
            JobClassNode.Prediction size = nearest.predict(job.hint());
            double sample = Math.log(observed / size.work()) - size.logBias();
            variance += Math.max(1.0 / FARM_MEMORY, 3.0 / ((double) samples() + 5))
                    * (Math.pow(Math.min(SizeModel.LARGEST_LOG_ERROR, Math.abs(sample - server.slowness(median))), 2)
                            - variance);
            // A round trip makes a server look many times slower on tiny jobs, which take little of its capacity.
            server.add(sample, Math.min(1, size.work() / meanWork), age, median);
        }
        // What all servers have in common goes to the sizes, which keeps sizes and speeds from drifting together.
        double work = observed / Math.exp(server.slowness(median) - median);
        classes.open(job.jobClass()).add(job.hint(), work);
        double mean = meanWork;
        meanWork = mean + Math.max(1.0 / FARM_MEMORY, 1.5 / ((double) ++jobsInMean + 0.5)) * (work - mean);
        return work;
    }

    /** Notes a WebSocket or the like. One is enough to make its class idle. */
    public void sawStream(SizeEstimate job) {
        vote(classes.open(job.jobClass()), JobClassNode.IDLE_VOTES);
    }

    public boolean idle(String jobClass) {
        return classes.nearest(jobClass).idle();
    }

    /** Whether jobs of this class are known to keep a worker. */
    public boolean busy(String jobClass) {
        return classes.nearest(jobClass).busy();
    }

    /** Takes clear evidence that the jobs of a class do or do not lie idle. */
    void found(String jobClass, boolean idle) {
        vote(classes.open(jobClass), idle ? 1 : -1);
    }

    /** Notes whether it was its client that ended a job which had reached its server. */
    public void sawEnd(SizeEstimate job, boolean byClient) {
        classes.open(job.jobClass()).addEnd(byClient);
    }

    /**
     * Notes a job that seems to have had a worker, so that a wrong belief that its class is idle fades.
     *
     * @param keptOthersWaiting whether a later job waited for its worker, which proves that it had one
     */
    public void sawWork(SizeEstimate job, boolean keptOthersWaiting) {
        if (classes.nearest(job.jobClass()).mayBeIdle() || (keptOthersWaiting && !job.familiar())) {
            vote(classes.open(job.jobClass()), -1);
        }
    }

    /** A path may hold a token or a slug, and then only the wildcard above it is seen again. */
    private static void vote(JobClassNode node, int idleVotes) {
        node.voteIdle(idleVotes);
        JobClassNode general = node.parent;
        if (general != null && JobClassTree.isClass(general) && (idleVotes < 0 || general.model.samples() == 0)) {
            general.voteIdle(idleVotes);
        }
    }

    /** Sets each server's speed from the evidence so far. */
    public void publish(List<SpeedEstimator> servers) {
        double[] measured = servers.stream()
                .filter(server -> server.weight(age) >= FAMILIAR)
                .mapToDouble(server -> server.slowness(median))
                .sorted()
                .toArray();
        median = measured.length == 0
                ? median
                : (measured[(measured.length - 1) / 2] + measured[measured.length / 2]) / 2;
        servers.forEach(server -> server.publish(age, Math.sqrt(variance), median));
    }

    public SavedSizes save() {
        return new SavedSizes(null, meanWork, jobsInMean, variance, median, classes.save());
    }

    public void restore(SavedSizes saved) {
        meanWork = saved.meanWork();
        jobsInMean = saved.jobsInMean();
        variance = saved.variance();
        median = saved.medianSlowness();
        classes.restore(saved.classes());
    }

    /** @param shown gives the name of a class as it may be shown */
    public List<ClassEstimate> classes(UnaryOperator<String> shown) {
        return classes.estimates(shown);
    }
}
