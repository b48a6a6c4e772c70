package io.usher.policy.optimal;

import static io.usher.testing.NumberAssertions.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.usher.model.policy.Basis;
import io.usher.model.policy.PolicyDefinition;
import io.usher.policy.Analysis;
import io.usher.policy.Decision;
import io.usher.testing.RunsConcurrently;
import io.usher.testing.TestSystem;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OptimalCountPolicyTest {
    private static TestSystem farm(String arrivals, String servers, String cost, String options) {
        return TestSystem.of(
                "observe: counts\narrivals: {type: %s}\njobSize: 1\nservers: %s\ncost: {%s}\npolicy: {type: optimal, %s}",
                arrivals, servers, cost, options);
    }

    private static TestSystem pair(double speed, double load, String cost, String options) {
        return farm(
                "poisson, rate: " + load * (speed + 1),
                "[{id: fast, speed: " + speed + "}, {id: slow}]",
                cost,
                options);
    }

    private static double rule(TestSystem farm, String name) {
        return farm.analysis().optimal().rules().get(name);
    }

    @Property(tries = 15, seed = "14")
    void jsqOnSmallBoxesGivesTable1(@ForAll @DoubleRange(min = 0.01, max = 0.99) double r) {
        double[] jobs = {
            r / (1 - r),
            2 * r / (1 - r * r),
            2 * r * (2 + (3 - r) * r * (1 + r)) / ((1 - r) * (1 + 2 * r) * (2 + r + r * r)),
            2
                    * r
                    * (4 + r * (14 + r * (23 + r * (16 + 7 * r - 4 * r * r * r))))
                    / ((1 - r) * (1 + 2 * r) * (1 + 2 * r * (1 + r)) * (4 + r * (2 + r + r * r)))
        };
        for (int n = 0; n < jobs.length; n++) {
            assertClose(2 * r * rule(pair(1, r, "", "box: " + List.of(n, n)), "jsq"), jobs[n], 1e-8);
        }
    }

    @Property(tries = 15, seed = "15")
    void sedOnTheTwoByOneBoxGivesThePapersFormula(@ForAll @DoubleRange(min = 0.01, max = 0.99) double r) {
        double jobs = 3
                * r
                * (6 + r * (26 + r * (26 + r * (5 - 3 * r))))
                / ((1 - r) * (12 + r * (46 + r * (74 + r * (39 + 9 * r)))));
        assertClose(3 * r * rule(pair(2, r, "", "box: [2, 1], ties: last"), "sed"), jobs, 1e-8);
    }

    @RunsConcurrently
    @ParameterizedTest
    @CsvSource({"0.5, 1.426321", "0.9, 9.854843"})
    void theBoxGrowsUntilJsqConverges(double load, double jobs) {
        assertClose(2 * load * pair(1, load, "", "").analysis().meanCost(), jobs, 1e-6);
    }

    @Test
    void speedsThreeAndOne() {
        TestSystem first = pair(3, 0.75, "", "ties: first");
        assertClose(first.analysis().meanResponse(), 1.197393, 1e-6);
        assertClose(rule(first, "sed"), 1.280460, 1e-6);
        assertClose(rule(pair(3, 0.75, "", "box: [80, 80], ties: first"), "jsq"), 1.308350, 1e-6);
        assertClose(rule(pair(3, 0.75, "", "ties: last"), "sed"), 1.212376, 1e-6);
        assertClose(rule(pair(3, 0.75, "", "box: [90, 90]"), "random"), 2, 1e-6);
        assertThat(first.analysis().optimal().rounds())
                .hasSizeGreaterThan(1)
                .isSortedAccordingTo(Comparator.comparingLong(cost -> -Math.round(cost * 1e7)));
    }

    @RunsConcurrently
    @ParameterizedTest
    @CsvSource({"1e-5, 2", "0.99999, 3.74"})
    void theSecondJobGoesToTheFastServerFromThePapersRatio(double load, double ratio) {
        assertThat(pair(ratio - 0.01, load, "", "box: [2, 2]")
                        .decide(1, TestSystem.counts(1, 0))
                        .server())
                .isEqualTo(1);
        assertThat(pair(ratio + 0.01, load, "", "box: [2, 2]")
                        .decide(1, TestSystem.counts(1, 0))
                        .server())
                .isZero();
    }

    @Test
    void inExample6LongQueuesSendTheJobToTheSlowServer() {
        TestSystem farm = pair(3, 0.5, "delay: none, crowding: {above: 2}", "box: [30, 10]");
        assertThat(farm.decide(1, TestSystem.counts(6, 6)).server()).isEqualTo(1);
        assertThat(farm.decide(1, TestSystem.counts(2, 6)).server()).isZero();
    }

    @Test
    void passesOverAFullServerAndFallsBackBeyondTheBox() {
        TestSystem farm = pair(9, 0.3, "", "box: [2, 2]");
        assertThat(farm.decide(1, TestSystem.counts(2, 1)))
                .extracting(Decision::server, Decision::fallback)
                .containsExactly(1, null);
        Decision beyond = farm.decide(1, TestSystem.counts(3, 0));
        assertThat(beyond.fallback().rule()).isEqualTo("sed");
        assertThat(TestSystem.costs(beyond)).containsExactly(4 / 9.0, 1);
    }

    @Test
    void mergingIdenticalServersChangesNothing() {
        String servers =
                "[{id: a, workers: 2}, {id: b, speed: 3}, {id: c, workers: 2, fee: %s}, {id: d, workers: 2, feePerTime: %<s}]";
        TestSystem merged = farm("poisson, rate: 7", servers.formatted("0"), "", "box: [5, 6, 5, 5]");
        TestSystem apart = farm("poisson, rate: 7", servers.formatted("1e-12"), "", "box: [5, 6, 5, 5]");
        assertThat(TestSystem.costs(merged.decide(1, TestSystem.counts(4, 2, 1, 3))))
                .containsExactly(TestSystem.costs(apart.decide(1, TestSystem.counts(4, 2, 1, 3))), within(1e-5));
        assertClose(merged.analysis().meanWaiting(), apart.analysis().meanWaiting(), 1e-6);
    }

    @Test
    void onePeriodicServerIsDm1() {
        TestSystem optimal = farm("periodic, interval: 1.25", "[{id: a}]", "", "");
        TestSystem exact = TestSystem.of(
                optimal.system().withPolicy(new PolicyDefinition.Fpi(Basis.RoundRobin.PLAIN, null, null, null)));
        assertClose(optimal.analysis().meanCost(), exact.analysis().meanCost(), 1e-5);
        assertClose(
                optimal.decide(1, TestSystem.counts(3)).actions().get(0).cost(),
                exact.decide(1, TestSystem.counts(3)).actions().get(0).cost(),
                1e-4);
    }

    @Test
    void underPeriodicArrivalsUrgentJobsGetTheShortWait() {
        TestSystem farm = farm(
                "periodic, interval: " + 1 / 3.6,
                "[{id: a, speed: 2}, {id: b}, {id: c}]",
                "holdingCost: {type: uniform, min: 0, max: 2}",
                "box: [16, 22, 22]");
        assertClose(farm.analysis().meanCost(), 1.57, 0, 0.005);
        String queues = "\nservers: [{id: a, count: 1}, {id: b, count: 4}, {id: c, count: 4}]";
        assertThat(farm.choose("job: {holdingCost: 2}" + queues)).isEqualTo("a");
        assertThat(farm.choose("job: {holdingCost: 0}" + queues)).isNotEqualTo("a");
    }

    @Property(tries = 25, seed = "16")
    void anyBoxSettlesBelowThePlainRules(
            @ForAll @DoubleRange(min = 0.01, max = 0.99) double load,
            @ForAll @DoubleRange(min = 1, max = 20) double speed,
            @ForAll @IntRange(min = 1, max = 70) int fast,
            @ForAll @IntRange(min = 1, max = 70) int slow,
            @ForAll boolean deadline) {
        Analysis analysis = pair(
                        speed, load, deadline ? "delay: none, deadline: {limit: 2}" : "", "box: " + List.of(fast, slow))
                .analysis();
        assertThat(analysis.meanCost())
                .isLessThan(Collections.min(analysis.optimal().rules().values()) * (1 + 1e-6));
    }

    @Test
    void refusesABoxPastTheLimit() {
        assertThatThrownBy(() -> pair(3, 0.5, "", "box: [2000, 2000]"))
                .hasMessageContainingAll("4004000 states", "Use fpi");
        assertThatThrownBy(() -> farm("poisson, rate: 1", TestSystem.servers(1024, ""), "", ""))
                .hasMessageContaining("Use fpi");
    }
}
