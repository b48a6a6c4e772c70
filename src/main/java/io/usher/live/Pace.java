package io.usher.live;

/** How much longer jobs take on one server than their sizes and its declared speed say, as a logarithm. */
final class Pace {
    /** A difference counts from this many standard errors and the dead band, and until it is under a third of that. */
    private static final double SIGNIFICANT = 4;

    private static final double DEAD_BAND = 0.2;
    private static final double LEAST_SAMPLES = 2.5;

    /** In standard deviations of one sample. */
    private static final double OUTLIER = 3;

    private boolean differs;

    private double slowness;
    private double weight;
    private double updated;

    double slowness() {
        return slowness;
    }

    /**
     * Evidence fades as the farm does other jobs, so a server that is left out for being slow is soon in doubt again.
     *
     * @param age on a clock on which evidence fades by e in each unit
     */
    double weight(double age) {
        return weight * Math.exp(updated - age);
    }

    /** @param spread the standard deviation of one sample */
    void add(double sample, double age, double spread, double farmSlowness) {
        weight = weight(age);
        updated = age;
        if (weight == 0) {
            slowness = farmSlowness;
        }
        // A huge job must not condemn a server, while a very quick one is a sign that it has sped up.
        double held = Math.min(sample, slowness + Math.max(1, OUTLIER * spread));
        weight = (held < slowness - Math.max(0.5, 1.5 * OUTLIER * spread) ? weight / 2 : weight) + 1;
        slowness += (held - slowness) * Math.min(1, 2 / (weight + 1));
    }

    /** Its difference from the farm, or 0 where it could be chance. */
    double credible(double age, double spread, double farmSlowness) {
        double samples = weight(age);
        double difference = slowness - farmSlowness;
        double doubt = Math.max(DEAD_BAND, SIGNIFICANT * spread / Math.sqrt(samples));
        differs = samples >= LEAST_SAMPLES && Math.abs(difference) > (differs ? doubt / 3 : doubt);
        return differs ? difference : 0;
    }
}
