package io.usher.live.health;

/**
 * Tells whether the servers turn jobs away when they are full. Queues must then be kept even, whatever the jobs' sizes.
 */
public final class SheddingDetector {
    /** Three refusals in about 2,000 jobs count, so a policy that provokes them is stopped at under 0.2%. */
    private static final double MEMORY = 2000;

    private static final double REFUSALS = 3;

    private double refusals;
    private boolean shedding;

    public void served() {
        refusals *= 1 - 1 / MEMORY;
        shedding &= refusals > REFUSALS / 3;
    }

    public void refusedWhenFull() {
        refusals = Math.min(2 * REFUSALS, refusals + 1);
        shedding |= refusals >= REFUSALS;
    }

    public boolean shedding() {
        return shedding;
    }
}
