package io.usher.value;

/** Delay costs by who bears them. Value functions add to one of these, so that a decision allocates nothing. */
public final class Costs {
    public double own;
    public double present;
    public double future;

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
