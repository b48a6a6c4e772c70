package io.usher.live.estimate;

/** Compares the jobs that were queued at a server with those that found a worker free, as fading weighted means. */
final class QueuedAndDirect {
    /** A mean of fewer jobs is not compared with another. */
    static final int LEAST_JOBS = 10;

    /** This many jobs measure a mean to a few percent. */
    static final double MEMORY = 1000;

    /** Even equal jobs are timed no better than this through a proxy. */
    private static final double LEAST_VARIANCE = 0.01;

    private final Mean direct = new Mean();
    private final Mean queued = new Mean();

    private static final class Mean {
        double jobs;
        double precisions;
        double weights;
        double squaredWeights;
        double sum;
        double squares;

        void add(double ratio, double size, double precision) {
            double kept = 1 - 1 / MEMORY;
            double weight = size * precision;
            fade(kept);
            jobs++;
            precisions += precision;
            weights += weight;
            squaredWeights = kept * squaredWeights + weight * weight;
            sum += weight * ratio;
            squares += weight * ratio * ratio;
        }

        void fade(double kept) {
            jobs *= kept;
            precisions *= kept;
            weights *= kept;
            squaredWeights *= kept;
            sum *= kept;
            squares *= kept;
        }

        double value() {
            return sum / weights;
        }

        double squaredError() {
            return Math.max(LEAST_VARIANCE, squares / weights - value() * value()) * squaredWeights / weights / weights;
        }
    }

    /** @param ratio a job's service time over the expected one. It weighs as its size times its precision. */
    void add(boolean wasQueued, double ratio, double size, double precision) {
        (wasQueued ? queued : direct).add(ratio, size, precision);
    }

    /** Lets the evidence so far count as half as many jobs. */
    void halve() {
        direct.fade(0.5);
        queued.fade(0.5);
    }

    /** The other figures mean nothing until this holds. */
    boolean measured() {
        return Math.min(direct.jobs, queued.jobs) >= LEAST_JOBS && direct.sum > 0;
    }

    /** The share of its time that a job saves by being queued. */
    double saved() {
        return 1 - queued.value() / direct.value();
    }

    /** The standard error of that share. */
    double error() {
        return Math.sqrt(direct.squaredError() + queued.squaredError()) / direct.value();
    }

    /** The seconds that it is a share of. */
    double size() {
        return queued.weights / queued.precisions;
    }
}
