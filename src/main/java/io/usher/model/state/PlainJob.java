package io.usher.model.state;

/** A job that any server may take, and that takes the same time on each. */
public record PlainJob(double size, double holdingCost, double priority) implements Job {
    @Override
    public double serviceTime(int server) {
        return size;
    }

    @Override
    public double holdingCost(int server) {
        return holdingCost;
    }

    @Override
    public boolean eligible(int server) {
        return true;
    }
}
