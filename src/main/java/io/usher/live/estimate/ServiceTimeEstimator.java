package io.usher.live.estimate;

import io.usher.model.validation.Limits;
import java.util.List;

/**
 * Splits service times into sizes and speeds: log service = log size(class, hint) − log speed. Only their quotient can
 * be seen, so the median server is taken to have its declared speed.
 */
public final class ServiceTimeEstimator {
    /** Evidence of a speed fades over this many completions per server, which measures it to about 5%. */
    private static final double SPEED_MEMORY = 600;

    /** The farm's figures are means over this many jobs, enough to include its rare long ones. */
    private static final int FARM_MEMORY = 2000;

    /** A class is familiar after this many jobs, which show its order of magnitude. */
    private static final int FAMILIAR = 3;

    /** No clock here resolves less than a microsecond. */
    private static final double SHORTEST = 1e-6;

    private final JobClassTree classes = new JobClassTree();
    private double age;
    private double variance = 1;
    private double meanWork;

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
            return new SizeEstimate(jobClass, hint, Double.NaN, SizeEstimate.MEAN_NOISE, false, node.idle());
        }
        JobClassNode.Prediction size = node.predict(hint);
        return new SizeEstimate(
                jobClass,
                hint,
                Math.max(SHORTEST, Math.min(Limits.LARGEST, size.work())),
                size.noise(),
                familiar(node),
                node.idle());
    }

    private static boolean familiar(JobClassNode node) {
        return JobClassTree.isClass(node) && node.model.samples() >= FAMILIAR;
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
                    * (Math.min(9, Math.pow(sample - server.slowness(), 2)) - variance);
            server.add(sample, age, Math.sqrt(variance));
        }
        double work = observed / Math.exp(server.slowness());
        JobClassNode node = classes.open(job.jobClass());
        node.add(job.hint(), work);
        node.voteIdle(-1);
        meanWork += Math.max(1.0 / FARM_MEMORY, 1.5 / ((double) samples() + 0.5)) * (work - meanWork);
        return work;
    }

    /**
     * Notes that a job kept no worker busy. If that is certain, as for a WebSocket, one job is enough for its class.
     */
    public void sawIdle(SizeEstimate job, boolean certain) {
        JobClassNode node = classes.open(job.jobClass());
        int votes = certain ? JobClassNode.IDLE_VOTES : 1;
        node.voteIdle(votes);
        // Sockets often have a token in their path, and then only the wildcard above them is seen again.
        if (node.parent != null && JobClassTree.isClass(node.parent) && node.parent.model.samples() == 0) {
            node.parent.voteIdle(votes);
        }
    }

    /** Whether any job of this class has been served. */
    public boolean hasServed(SizeEstimate job) {
        JobClassNode node = classes.nearest(job.jobClass());
        return JobClassTree.isClass(node) && node.model.samples() > 0;
    }

    /** Sets each server's speed from the evidence so far. */
    public void publish(List<SpeedEstimator> servers) {
        double[] measured = servers.stream()
                .filter(server -> server.weight(age) >= FAMILIAR)
                .mapToDouble(SpeedEstimator::slowness)
                .sorted()
                .toArray();
        double median =
                measured.length == 0 ? 0 : (measured[(measured.length - 1) / 2] + measured[measured.length / 2]) / 2;
        servers.forEach(server -> server.publish(age, Math.sqrt(variance), median));
    }

    public List<ClassEstimate> classes() {
        return classes.estimates();
    }
}
