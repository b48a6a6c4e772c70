package io.usher.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

/** A running mean and its standard error. */
public final class SampleMean {
    private long count;
    private double sum;
    private double squares;

    public void add(double value) {
        count++;
        sum += value;
        squares += value * value;
    }

    public double mean() {
        return sum / count;
    }

    public double error() {
        return Math.sqrt(Math.max(0, squares / count - mean() * mean()) / (count - 1));
    }

    /** Agreement within four standard errors, from a sample large enough to notice a miss of 5%. */
    public void assertAgrees(double expected) {
        assertThat(4 * error()).as("the simulation's resolution").isLessThanOrEqualTo(0.05 * Math.abs(expected));
        assertThat(expected).isCloseTo(mean(), within(4 * error() + 1e-9));
    }
}
