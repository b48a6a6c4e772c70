package io.usher.live.estimate;

import io.usher.model.validation.Require;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The sizes of the jobs whose names share a prefix. A node's prediction is its own, shrunk toward its parent's by as
 * much as its difference could be chance. So classes split where sizes differ, and merge where they do not.
 */
@SuppressWarnings("NonAtomicVolatileUpdate") // Only the learner writes.
final class JobClassNode {
    /** A node that differs from its parent by this many standard errors is believed, however alike its siblings are. */
    private static final double SIGNIFICANT = 3;

    /** Where siblings do not differ at all, the parent counts as this many of a node's own jobs. */
    private static final double STRONGEST_PRIOR = 50;

    /** This many jobs in a row that kept no worker busy make a class idle. One could be an accident. */
    static final int IDLE_VOTES = 2;

    /** Three jobs of three pass this share. The timeouts of a surge do not, among this many jobs. */
    private static final double USUALLY = 0.7;

    private static final double ENDS_MEMORY = 5000;

    final String name;
    final @Nullable JobClassNode parent;

    /** One thread writes these fields, while others read them to estimate jobs. */
    volatile SizeModel model = SizeModel.EMPTY;

    /** How many children it has had. */
    final AtomicInteger children = new AtomicInteger();

    /** The mean squared log error of this node's predictions, and that of its children's on the same jobs. */
    private volatile double ownError;

    private volatile double childError = 0.5;
    private long childSamples;
    private volatile int idleVotes;

    /** The share of its jobs that their clients ended. It starts from one that ended by itself. */
    private volatile double clientEnds;

    private long ends;

    /** A size, with the noise and the bias that {@link SizeModel} defines. */
    record Prediction(double work, double noise, double logBias) {}

    JobClassNode(String name, @Nullable JobClassNode parent) {
        this.name = name;
        this.parent = parent;
    }

    /** All that a node has learned, to keep across a restart. The root has no parent. */
    record Saved(
            String name,
            @Nullable String parent,
            SizeModel sizes,
            double ownError,
            double childError,
            long childSamples,
            int idleVotes) {
        Saved {
            Require.present("name", name);
            Require.present("sizes", sizes);
            Require.finite("ownError", ownError);
            Require.finite("childError", childError);
        }

        Saved renamed(UnaryOperator<String> names) {
            return new Saved(
                    names.apply(name),
                    parent == null ? null : names.apply(parent),
                    sizes,
                    ownError,
                    childError,
                    childSamples,
                    idleVotes);
        }
    }

    Saved save() {
        return new Saved(
                name, parent == null ? null : parent.name, model, ownError, childError, childSamples, idleVotes);
    }

    void restore(Saved saved) {
        model = saved.sizes;
        ownError = saved.ownError;
        childError = saved.childError;
        childSamples = saved.childSamples;
        idleVotes = saved.idleVotes;
    }

    Prediction predict(double hint) {
        SizeModel sizes = model;
        Prediction own = new Prediction(sizes.predict(hint), sizes.noise(), sizes.logBias());
        if (parent == null) {
            return own;
        }
        Prediction prior = parent.predict(hint);
        if (sizes.samples() == 0) {
            return prior;
        }
        double gap = Math.log(own.work / prior.work);
        double trust = parent.trustIn(sizes.samples(), gap);
        return new Prediction(
                prior.work * Math.exp(trust * gap),
                prior.noise + trust * (own.noise - prior.noise),
                prior.logBias + trust * (own.logBias - prior.logBias));
    }

    /**
     * The empirical Bayes weight n·τ²/(n·τ² + σ²) of a child with n jobs, where σ² is the variance within children and
     * τ² that between them.
     */
    private double trustIn(long samples, double gap) {
        double within = Math.max(1e-4, childError);
        double between = (double) samples * Math.max(ownError - within, within / STRONGEST_PRIOR);
        return Math.max(
                between / (between + within), 1 - SIGNIFICANT * SIGNIFICANT * within / ((double) samples * gap * gap));
    }

    /** Adds a job to this node and to each of its ancestors. */
    void add(double hint, double work) {
        double error = Math.pow(model.logError(hint, work), 2);
        double samples = (double) model.samples();
        if (parent != null) {
            if (samples > 0) {
                // A mean of few jobs errs by itself, and that part is no variance of the jobs.
                parent.childError += SizeModel.weight(++parent.childSamples + 1)
                        * (error * samples / (samples + 1) - parent.childError);
            }
            parent.add(hint, work);
        }
        ownError += SizeModel.weight(model.samples() + 1) * (error - ownError);
        model = model.plus(hint, work);
    }

    /** Counts a job's end, here and in the wildcard class above. */
    void addEnd(boolean byClient) {
        clientEnds += ((byClient ? 1 : 0) - clientEnds) / Math.min(ENDS_MEMORY, (double) ++ends + 1);
        if (parent != null && JobClassTree.isClass(parent)) {
            parent.addEnd(byClient);
        }
    }

    /** Whether it is usual for a job of this class to last until its client leaves, as an event stream does. */
    boolean endedByClients() {
        return clientEnds > USUALLY;
    }

    /** Whether jobs of this class are known to keep a worker busy. */
    boolean busy() {
        return idleVotes < 0;
    }

    boolean idle() {
        return idleVotes >= IDLE_VOTES;
    }

    /** Counts evidence that jobs of this class keep no worker busy or, if it is negative, that they do. */
    void voteIdle(int votes) {
        idleVotes = Math.max(-IDLE_VOTES, Math.min(2 * IDLE_VOTES, idleVotes + votes));
    }

    /** Whether there is any evidence that it is idle. */
    boolean mayBeIdle() {
        return idleVotes > 0;
    }
}
