package io.usher.value.countmdp;

import io.usher.value.counts.AdmissionCost;
import io.usher.value.numeric.PoissonWeights;
import io.usher.value.table.BuildContext;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;

/**
 * Finds the optimal routing under periodic arrivals, where each job's holding cost is seen before it is placed. It
 * repeats v ← E[least over servers of (the job's cost + v after one interval's departures)] until the change is the
 * same in every state. Servers empty independently, so the expectation over departures is one short convolution per
 * server. It holds for single exponential workers.
 */
final class ValueIteration {
    private static final double PRECISION = 1e-7;

    /** Keeping some of the old values damps the near-periodic swings of light loads. */
    private static final double STEP = 0.9;

    private final BoxStateSpace stateSpace;
    private final double[] holdingCosts;
    private final BuildContext context;
    private final int[] strides;
    private final double[][] departures;
    private final double[][] delays;
    private final double[][] charges;
    private final double cornerCost;
    private final double[] before;
    private final double[] after;

    /**
     * @param stateSpace one with no servers merged
     * @param holdingCosts equally likely, in rising order
     */
    ValueIteration(
            BoxStateSpace stateSpace,
            List<AdmissionCost> servers,
            double interval,
            double[] holdingCosts,
            BuildContext context) {
        this.stateSpace = stateSpace;
        this.holdingCosts = holdingCosts;
        this.context = context;
        int count = servers.size();
        strides = new int[count];
        departures = new double[count][];
        delays = new double[count][];
        charges = new double[count][];
        double capacity = servers.stream().mapToDouble(AdmissionCost::fullRate).sum();
        double corner = 0;
        for (int i = 0; i < count; i++) {
            AdmissionCost server = servers.get(i);
            int limit = stateSpace.limit(i);
            strides[i] = i == 0 ? 1 : strides[i - 1] * (stateSpace.limit(i - 1) + 1);
            double[] law = PoissonWeights.of(Math.min(server.serviceRate() * interval, 2.0 * limit + 100));
            double[] tails = PoissonWeights.tails(law);
            departures[i] = Arrays.copyOf(
                    law,
                    1 + (int) Arrays.stream(tails).filter(tail -> tail > 1e-11).count());
            delays[i] =
                    IntStream.rangeClosed(0, limit).mapToDouble(server::delay).toArray();
            charges[i] =
                    IntStream.rangeClosed(0, limit).mapToDouble(server::charges).toArray();
            // A job that finds the box full is not kept. It pays at once for the jobs that it would have delayed.
            corner += server.fullRate()
                    / capacity
                    * (charges[i][limit] + server.holdingCost() * delays[i][limit] / (1 - 1 / (interval * capacity)));
        }
        cornerCost = corner;
        before = new double[stateSpace.size()];
        after = new double[stateSpace.size()];
    }

    /** Iterates until the least and the greatest change of any value, which bracket the mean cost, agree. */
    BoxTable solve(DoubleConsumer progress) {
        double[] costs = new double[strides.length];
        double[] slopes = new double[strides.length];
        int[] counts = new int[strides.length];
        double firstSpan = 0;
        while (true) {
            context.spend(1000 + 30.0 * before.length * strides.length);
            depart();
            double low = Double.POSITIVE_INFINITY;
            double high = Double.NEGATIVE_INFINITY;
            double largest = 0;
            double origin = 0;
            for (int state = 0; state < before.length; state++, stateSpace.advance(counts)) {
                double value = state + 1 == before.length
                        ? cornerCost + after[state]
                        : bestAction(state, counts, costs, slopes);
                double change = value - before[state];
                origin = state == 0 ? change : origin;
                before[state] += STEP * (change - origin);
                low = change < low ? change : low;
                high = change > high ? change : high;
                largest = Math.abs(value) > largest ? Math.abs(value) : largest;
            }
            double goal = PRECISION * Math.abs(origin) + 1e-13 * largest;
            if (high - low <= goal) {
                return new BoxTable(
                        stateSpace, after, new BoxTable.Figures(origin, Double.NaN, Double.NaN, List.of(), Map.of()));
            }
            firstSpan = Math.max(firstSpan, high - low);
            progress.accept(Math.log(firstSpan / (high - low)) / Math.log(firstSpan / goal));
        }
    }

    /** after = the expectation of before over one interval's departures. */
    private void depart() {
        System.arraycopy(before, 0, after, 0, before.length);
        for (int server = 0; server < strides.length; server++) {
            double[] law = departures[server];
            int stride = strides[server];
            int span = stride * (stateSpace.limit(server) + 1);
            for (int block = 0; block < after.length; block += span) {
                // From the top down, so that each value reads only ones that are not yet replaced.
                for (int count = stateSpace.limit(server); count > 0; count--) {
                    int terms = Math.min(count, law.length);
                    for (int empty = block; empty < block + stride; empty++) {
                        int state = empty + count * stride;
                        double sum = after[empty];
                        for (int gone = 0; gone < terms; gone++) {
                            sum += law[gone] * (after[state - gone * stride] - after[empty]);
                        }
                        after[state] = sum;
                    }
                }
            }
        }
    }

    /** The mean over holding costs of the least cost. Each action's cost is a line in the holding cost. */
    private double bestAction(int state, int[] counts, double[] costs, double[] slopes) {
        for (int server = 0; server < counts.length; server++) {
            boolean open = counts[server] < stateSpace.limit(server);
            costs[server] =
                    open ? charges[server][counts[server]] + after[state + strides[server]] : Double.POSITIVE_INFINITY;
            slopes[server] = delays[server][counts[server]];
        }
        return sumOfLeast(costs, slopes, 0, holdingCosts.length - 1) / holdingCosts.length;
    }

    /** An action that wins at both ends of a run of holding costs wins throughout. */
    private double sumOfLeast(double[] costs, double[] slopes, int from, int to) {
        int winner = winner(costs, slopes, holdingCosts[from]);
        if (from < to && winner != winner(costs, slopes, holdingCosts[to])) {
            return sumOfLeast(costs, slopes, from, (from + to) / 2)
                    + sumOfLeast(costs, slopes, (from + to) / 2 + 1, to);
        }
        double sum = 0;
        for (int i = from; i <= to; i++) {
            sum += holdingCosts[i];
        }
        return (to - from + 1) * costs[winner] + sum * slopes[winner];
    }

    private static int winner(double[] costs, double[] slopes, double holdingCost) {
        int winner = 0;
        for (int server = 1; server < costs.length; server++) {
            winner = costs[server] + holdingCost * slopes[server] < costs[winner] + holdingCost * slopes[winner]
                    ? server
                    : winner;
        }
        return winner;
    }
}
