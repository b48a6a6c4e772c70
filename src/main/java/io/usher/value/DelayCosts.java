package io.usher.value;

import java.util.stream.Stream;

/**
 * A delay cost in three parts: the new job's own, that to the jobs present, and that to future jobs. Value functions
 * add to one of these, so that a decision allocates nothing.
 */
public final class DelayCosts {
    public double own;
    public double present;
    public double future;

    public static DelayCosts[] array(int length) {
        return Stream.generate(DelayCosts::new).limit(length).toArray(DelayCosts[]::new);
    }

    public DelayCosts clear() {
        own = 0;
        present = 0;
        future = 0;
        return this;
    }

    public void set(DelayCosts other) {
        own = other.own;
        present = other.present;
        future = other.future;
    }

    public double total() {
        return own + present + future;
    }
}
