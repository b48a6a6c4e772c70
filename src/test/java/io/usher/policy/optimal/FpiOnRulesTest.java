package io.usher.policy.optimal;

import static io.usher.testing.NumberAssertions.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.usher.testing.SampleMean;
import io.usher.testing.TestSystem;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** fpi with jsq or sed as its basis, on the servers of the 2017 paper's third example. */
class FpiOnRulesTest {
    private static final String FARM = """
            observe: %s
            arrivals: {type: poisson, rate: 3}
            jobSize: {type: exponential, mean: 1}
            servers: [{id: fast, speed: 3}, {id: slow}]
            policy: {type: fpi, %s}
            """;
    private static final double OPTIMUM = 1.197393;

    @ParameterizedTest
    @CsvSource({"jsq, first, 1.308350", "sed, first, 1.280460", "sed, last, 1.212376"})
    void theFirstStepMakesMostOfTheWayToTheOptimum(String basis, String ties, double meanResponse) {
        TestSystem farm = TestSystem.of(FARM, "counts", "basis: {type: " + basis + "}, ties: " + ties);
        assertThat(farm.policy().name()).isEqualTo("fpi(" + basis + ")");
        assertThat(farm.analysis().of()).isEqualTo("basis");
        assertClose(farm.analysis().meanCost(), meanResponse, 1e-5);
        assertThat(farm.analysis().optimal().rounds()).hasSize(2);
        assertThat(farm.analysis().optimal().rounds().get(1)).isBetween(OPTIMUM - 1e-5, (OPTIMUM + meanResponse) / 2);
    }

    @Test
    void theCostsAgreeWithCoupledRunsOfTheBasis() {
        TestSystem farm = TestSystem.of(FARM, "counts", "basis: {type: jsq}, ties: first");
        double[] costs = TestSystem.costs(farm.decide(1, TestSystem.counts(3, 1)));
        RandomGenerator random = new SplittableRandom(1);
        for (int server = 0; server < 2; server++) {
            SampleMean added = new SampleMean();
            for (int run = 0; run < 40_000; run++) {
                added.add(addedTime(new int[] {3, 1}, new int[] {4 - server, 1 + server}, random));
            }
            added.assertAgrees(costs[server]);
        }
    }

    /** Events come at the rate 7: arrivals at 3, and the servers' departures at 3 and 1. */
    private static double addedTime(int[] without, int[] with, RandomGenerator random) {
        double added = 0;
        while (!Arrays.equals(without, with)) {
            added += (with[0] + with[1] - without[0] - without[1]) / 7.0;
            int event = random.nextInt(7);
            for (int[] counts : List.of(without, with)) {
                int server = event < 3 ? (counts[0] <= counts[1] ? 0 : 1) : event / 6;
                counts[server] = Math.max(0, counts[server] + (event < 3 ? 1 : -1));
            }
        }
        return added;
    }

    @Test
    void aGivenBoxIsKeptAndWhatDoesNotApplyIsNamed() {
        TestSystem farm = TestSystem.of(FARM, "counts", "basis: {type: sed}, box: [6, 2]");
        assertThat(farm.decide(1, TestSystem.counts(7, 0)).fallback().reason()).contains("fpi(sed)", "sed decides");
        assertThatThrownBy(() -> TestSystem.of(FARM, "sizes", "basis: {type: jsq}"))
                .hasMessageContaining("only with counts");
        assertThatThrownBy(() -> TestSystem.of(FARM, "counts", "basis: {type: random}, box: [6, 2]"))
                .hasMessageContaining("policy.box");
    }
}
