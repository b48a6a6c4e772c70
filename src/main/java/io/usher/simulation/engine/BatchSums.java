package io.usher.simulation.engine;

import org.HdrHistogram.Histogram;

/** The sums over one stretch of jobs. Its percentiles are good to 0.1%. */
final class BatchSums {
    private final double tick;

    /** It starts with room for 64 typical service times, since growing costs a short run more than its jobs do. */
    private final Histogram responses = new Histogram(1L << 30, 3);

    private int rejected;
    private int sized;
    private double cost;
    private double waiting;
    private double service;
    private double slowdown;
    private double longest;

    BatchSums(double typicalServiceTime) {
        tick = 0x1p-24 * typicalServiceTime;
        responses.setAutoResize(true);
    }

    void add(double paid, double waited, double served, double size) {
        double response = waited + served;
        cost += paid;
        waiting += waited;
        service += served;
        if (size > 0) {
            slowdown += response / size;
            sized++;
        }
        longest = response > longest ? response : longest;
        responses.recordValue(Math.min((long) (response / tick), 1L << 60));
    }

    void reject(double penalty) {
        cost += penalty;
        rejected++;
    }

    BatchSums absorb(BatchSums other) {
        responses.add(other.responses);
        rejected += other.rejected;
        sized += other.sized;
        cost += other.cost;
        waiting += other.waiting;
        service += other.service;
        slowdown += other.slowdown;
        longest = Math.max(longest, other.longest);
        return this;
    }

    JobStatistics figures() {
        double served = (double) Math.max(1, responses.getTotalCount());
        return new JobStatistics(
                cost / Math.max(1.0, (double) (responses.getTotalCount() + rejected)),
                (waiting + service) / served,
                waiting / served,
                percentile(95),
                percentile(99),
                slowdown / Math.max(1, sized));
    }

    private double percentile(double rank) {
        return Math.min(longest, tick * (double) (responses.getValueAtPercentile(rank) + 1));
    }
}
