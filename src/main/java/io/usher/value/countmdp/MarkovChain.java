package io.usher.value.countmdp;

import java.util.Arrays;

/** The transition rates of a Markov chain, by rows. It is filled state by state, and can be filled again. */
final class MarkovChain {
    private final int[] starts;
    private final double[] outflow;
    private int[] targets;
    private double[] rates;
    private int filled;

    MarkovChain(int states) {
        starts = new int[states + 1];
        outflow = new double[states];
        targets = new int[4 * states];
        rates = new double[targets.length];
    }

    int states() {
        return outflow.length;
    }

    int transitions() {
        return filled;
    }

    /** Starts the row of a state. Rows go in order from 0. */
    void begin(int state) {
        filled = state == 0 ? 0 : filled;
        starts[state] = filled;
        starts[state + 1] = filled;
        outflow[state] = 0;
    }

    void add(int state, int target, double rate) {
        if (target == state || rate == 0) {
            return;
        }
        outflow[state] += rate;
        for (int i = starts[state]; i < filled; i++) {
            if (targets[i] == target) {
                rates[i] += rate;
                return;
            }
        }
        if (filled == targets.length) {
            targets = Arrays.copyOf(targets, filled + filled / 2);
            rates = Arrays.copyOf(rates, targets.length);
        }
        targets[filled] = target;
        rates[filled++] = rate;
        starts[state + 1] = filled;
    }

    /** Adds one of this chain's rows, scaled, to the current row of a coarser chain. */
    void addRowTo(MarkovChain coarse, int state, int[] images, double weight) {
        for (int i = starts[state]; i < starts[state + 1]; i++) {
            coarse.add(images[state], images[targets[i]], weight * rates[i]);
        }
    }

    /** (Qv)(state): how fast the value is expected to change. */
    double drift(double[] values, int state) {
        double here = values[state];
        double sum = 0;
        for (int i = starts[state]; i < starts[state + 1]; i++) {
            sum += rates[i] * (values[targets[i]] - here);
        }
        return sum;
    }

    /** Moves half of each state's mass on by one jump. Repeated, it tends to the rates at which states are visited. */
    void spread(double[] mass) {
        for (int state = states() - 1; state >= 0; state--) {
            mass[state] /= 2;
            double perRate = mass[state] / outflow[state];
            for (int i = starts[state]; i < starts[state + 1]; i++) {
                mass[targets[i]] += perRate * rates[i];
            }
        }
    }

    double outflow(int state) {
        return outflow[state];
    }
}
