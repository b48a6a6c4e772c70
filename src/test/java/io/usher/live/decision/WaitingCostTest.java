package io.usher.live.decision;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The rule for taking a slow server, against the exact optimum for two unequal exponential servers with one queue. */
class WaitingCostTest {
    private static final int MOST_JOBS = 150;

    /**
     * The mean number of jobs present, by relative value iteration. A state is the jobs at the fast server or in the
     * queue, and whether the slow one is busy. The fast server has the rate 1.
     *
     * @param threshold the slow server is taken once this many jobs are in that state; 0 for whenever that is optimal
     */
    private static double meanJobs(double rate, double slow, int threshold) {
        double[][] value = new double[MOST_JOBS + 1][2];
        double gain = 0;
        for (int sweep = 0; sweep < 20_000; sweep++) {
            for (int n = 2; n <= MOST_JOBS; n++) {
                if (threshold == 0 ? value[n - 1][1] < value[n][0] : n >= threshold) {
                    value[n][0] = value[n - 1][1];
                }
            }
            double[][] next = new double[MOST_JOBS + 1][2];
            for (int n = 0; n <= MOST_JOBS; n++) {
                for (int busy = 0; busy < 2; busy++) {
                    next[n][busy] = n
                            + busy
                            + (rate * value[Math.min(MOST_JOBS, n + 1)][busy]
                                            + value[Math.max(0, n - 1)][busy]
                                            + slow * (busy == 1 ? value[n][0] : value[n][busy]))
                                    / (rate + 1 + slow);
                }
            }
            gain = next[0][0];
            for (double[] row : next) {
                row[0] -= gain;
                row[1] -= gain;
            }
            value = next;
        }
        return gain;
    }

    @ParameterizedTest
    @CsvSource({
        "0.01, 0.15",
        "0.3, 0.1",
        "0.6, 0.1",
        "0.9, 0.1",
        "0.5, 0.25",
        "1.0, 0.25",
        "0.4, 0.5",
        "1.2, 0.5",
        "0.7, 0.05"
    })
    void theThresholdCostsWithinTwoPercentOfTheOptimum(double rate, double slow) {
        int threshold = 2;
        while (threshold + WaitingCost.futureDelay(threshold, rate) < 1 / slow) {
            threshold++;
        }
        assertThat(meanJobs(rate, slow, threshold) / meanJobs(rate, slow, 0))
                .as("threshold %d", threshold)
                .isBetween(1 - 1e-6, 1.02);
    }
}
