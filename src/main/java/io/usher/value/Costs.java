package io.usher.value;

import java.util.stream.Stream;

/** Delay costs by who bears them. Value functions add to one of these, so that a decision allocates nothing. */
public final class Costs {
    public double own;
    public double present;
    public double future;

    public static Costs[] array(int length) {
        return Stream.generate(Costs::new).limit(length).toArray(Costs[]::new);
    }

    public Costs clear() {
        own = 0;
        present = 0;
        future = 0;
        return this;
    }

    public void set(Costs other) {
        own = other.own;
        present = other.present;
        future = other.future;
    }

    public double total() {
        return own + present + future;
    }
}
