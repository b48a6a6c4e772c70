package io.usher.value;

import java.util.stream.Stream;

/**
 * A delay cost in three parts: the new job's own, that to the jobs present, and that to future jobs. Value functions
 * add to one of these, so that a decision allocates nothing.
 */
public final class DelayCostAccumulator {
    public double own;
    public double present;
    public double future;

    public static DelayCostAccumulator[] array(int length) {
        return Stream.generate(DelayCostAccumulator::new).limit(length).toArray(DelayCostAccumulator[]::new);
    }

    public DelayCostAccumulator clear() {
        own = 0;
        present = 0;
        future = 0;
        return this;
    }

    public void set(DelayCostAccumulator other) {
        own = other.own;
        present = other.present;
        future = other.future;
    }

    public double total() {
        return own + present + future;
    }
}
