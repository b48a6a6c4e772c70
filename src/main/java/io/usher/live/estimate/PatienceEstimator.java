package io.usher.live.estimate;

/** Measures how long clients wait before they leave, where they leave in numbers. */
public final class PatienceEstimator {
    /** The figures are over this many jobs, which is under a second of a surge. */
    private static final double MEMORY = 100;

    /** Users who merely go elsewhere stay under this share. */
    private static final double MANY = 0.05;

    /** It is remembered for this many seconds, so that the next wave of a spike finds it known. */
    private static final double REMEMBERED = 300;

    private double leaving;
    private double waits;
    private double patience;
    private double known = Double.NEGATIVE_INFINITY;

    /** @param left whether it was held, and then given up here or at its server */
    public void ended(boolean left, double waited, double now) {
        leaving += ((left ? 1 : 0) - leaving) / MEMORY;
        waits += ((left ? waited : 0) - waits) / MEMORY;
        if (leaving > MANY) {
            patience = waits / leaving;
            known = now;
        }
    }

    /** In seconds. It is infinite unless many clients have lately left. */
    public double patience(double now) {
        return now < known + REMEMBERED ? patience : Double.POSITIVE_INFINITY;
    }
}
