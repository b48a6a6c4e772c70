package io.usher.live.estimate;

import io.usher.model.validation.Limits;
import io.usher.model.validation.Require;

/**
 * Measures one server's slowness: the log of how much longer its jobs take than their sizes and its declared speed say.
 */
public final class SpeedEstimator {
    /** A difference counts from this many standard errors, since it is tested after every job. */
    private static final double SIGNIFICANT = 4;

    /** A smaller difference in the log of a speed would gain nothing worth the risk of being wrong. */
    private static final double DEAD_BAND = 0.2;

    /** With less evidence, even the standard error is a guess. */
    private static final double LEAST_SAMPLES = 2.5;

    /** This many jobs still show a factor of two in speed. */
    private static final double RESTORED_WEIGHT = 100;

    private double declared;
    private double speed;
    private boolean differs;
    private double slowness;
    private double weight;
    private double updated;

    /** The evidence, to keep across a restart. */
    public record Saved(double declared, double slowness, double weight) {
        public Saved {
            Require.positive("declared", declared);
            Require.between("slowness", slowness, -100, 100);
            Require.nonNegative("weight", weight);
        }
    }

    public SpeedEstimator(double declared) {
        this.declared = declared;
        speed = declared;
    }

    /** The speed as it is clearly measured, and otherwise as it is declared. */
    public double speed() {
        return speed;
    }

    /** Takes a new declared speed. What was measured still holds, so the slowness shifts to match. */
    public void declare(double changed) {
        slowness += weight > 0 ? Math.log(changed / declared) : 0;
        declared = changed;
        speed = changed;
        differs = false;
    }

    public Saved save() {
        return new Saved(declared, slowness, weight);
    }

    /** A deploy may have changed the server, so what was saved soon gives way to new jobs. */
    public void restore(Saved saved) {
        slowness = saved.slowness + Math.log(declared / saved.declared);
        weight = Math.min(saved.weight, RESTORED_WEIGHT);
    }

    /** Lets the next few jobs outweigh the evidence so far. */
    void doubt() {
        weight = Math.min(weight, LEAST_SAMPLES);
    }

    /** Until it has a job, it is taken to be like the median server. */
    double slowness(double median) {
        return weight == 0 ? median : slowness;
    }

    /**
     * Evidence fades as the farm does other jobs, so a server that is left out for being slow is soon in doubt again.
     * @param age the time on a clock on which evidence fades by e in each unit
     */
    double weight(double age) {
        return weight * Math.exp(updated - age);
    }

    /** @param share what the sample counts for, up to 1 */
    void add(double sample, double share, double age, double median) {
        weight = weight(age);
        updated = age;
        slowness = weight == 0 ? median : slowness;
        weight += share;
        slowness += (sample - slowness) * 2 * share / (weight + share);
    }

    /**
     * Sets the speed, relative to the median server's slowness. A difference that has counted goes on counting until it
     * is under a third of the threshold.
     *
     * @param spread the standard deviation of one sample
     */
    void publish(double age, double spread, double median) {
        double difference = slowness - median;
        double samples = weight(age);

        double threshold = Math.max(DEAD_BAND, SIGNIFICANT * spread / Math.sqrt(samples));
        differs = samples >= LEAST_SAMPLES && Math.abs(difference) > (differs ? threshold / 3 : threshold);
        speed = differs
                ? Math.max(Limits.SMALLEST, Math.min(Limits.LARGEST, declared / Math.exp(difference)))
                : declared;
    }
}
