package io.usher.value.admission;

import java.util.List;

/**
 * Workers that share one queue of two classes with exponential sizes, solved exactly by value iteration. The first
 * class goes first, and nothing is preempted. Each job present costs 1 a second. After every event, any job that has
 * not started may be refused, for a penalty.
 */
final class TwoClassQueue {
    /** No policy here lets as many of one class wait. */
    private static final int MOST_WAITING = 40;

    private final int workers;
    private final List<AdmissionValue.Stream> streams;
    private final double penalty;

    /** By the jobs of each class that are running, and by those that wait. */
    private double[][][][] values;

    /** The same, before the refusals and the starts that follow an event. */
    private double[][][][] unsettled;

    /** Whether a job of this class is refused, if this many seconds of work are ahead of it. */
    interface Rule {
        boolean refuses(int place, double ahead);
    }

    TwoClassQueue(int workers, List<AdmissionValue.Stream> streams, double penalty) {
        this.workers = workers;
        this.streams = streams;
        this.penalty = penalty;
    }

    private interface Step {
        void take(int shortRunning, int longRunning, int shortWaiting, int longWaiting);
    }

    /** States with fewer jobs waiting come first. One with a free worker has at most one waiting. */
    private void forEachState(int mostWaiting, Step step) {
        for (int i = 0; i <= mostWaiting; i++) {
            for (int j = 0; j <= mostWaiting; j++) {
                for (int a = 0; a <= workers; a++) {
                    for (int b = 0; a + b <= workers; b++) {
                        step.take(a, b, i, j);
                    }
                }
            }
        }
    }

    private double[][][][] table() {
        return new double[workers + 1][workers + 1][MOST_WAITING + 2][MOST_WAITING + 2];
    }

    /** The long-run cost of a second under this rule or, given null, under the best one. */
    double meanCost(Rule rule) {
        double shortRate = streams.get(0).rate();
        double longRate = streams.get(1).rate();
        double pace = shortRate + longRate + workers / streams.get(0).service();
        values = table();
        unsettled = table();
        while (true) {
            forEachState(MOST_WAITING + 1, (a, b, i, j) -> unsettled[a][b][i][j] = settle(rule, a, b, i, j));
            double[] bounds = {Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY};
            forEachState(MOST_WAITING, (a, b, i, j) -> {
                if (a + b == workers || i + j == 0) {
                    double now = values[a][b][i][j];
                    double cost = a + b + i + j;
                    cost += shortRate * (unsettled[a][b][i + 1][j] - now);
                    cost += longRate * (unsettled[a][b][i][j + 1] - now);
                    cost += a == 0 ? 0 : a / streams.get(0).service() * (unsettled[a - 1][b][i][j] - now);
                    cost += b == 0 ? 0 : b / streams.get(1).service() * (unsettled[a][b - 1][i][j] - now);
                    values[a][b][i][j] += cost / pace;
                    bounds[0] = Math.min(bounds[0], cost);
                    bounds[1] = Math.max(bounds[1], cost);
                }
            });
            if (bounds[1] - bounds[0] < 1e-5 * bounds[0]) {
                return bounds[0];
            }
        }
    }

    private double settle(Rule rule, int a, int b, int i, int j) {
        if (i + j == 0) {
            return values[a][b][0][0];
        }
        double never = Double.POSITIVE_INFINITY;
        double refuseShort = i == 0 ? never : penalty + unsettled[a][b][i - 1][j];
        double refuseLong = j == 0 ? never : penalty + unsettled[a][b][i][j - 1];
        boolean free = a + b < workers;
        double keep = free
                ? (i > 0 ? unsettled[a + 1][b][i - 1][j] : unsettled[a][b + 1][i][j - 1])
                : (Math.max(i, j) > MOST_WAITING ? never : values[a][b][i][j]);
        if (rule == null) {
            return Math.min(keep, Math.min(refuseShort, refuseLong));
        }
        // As in the tracker, a job is priced when a worker is free for it, and while it is the last in the queue.
        int place = (free ? i > 0 : j == 0) ? 0 : 1;
        double soonest = 1 / (a / streams.get(0).service() + b / streams.get(1).service());
        double ahead = free
                ? 0
                : soonest
                        + i * streams.get(0).work()
                        + j * streams.get(1).work()
                        - streams.get(place).work();
        return keep == never || rule.refuses(place, ahead) ? (place == 0 ? refuseShort : refuseLong) : keep;
    }
}
