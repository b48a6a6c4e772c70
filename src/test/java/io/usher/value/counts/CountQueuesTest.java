package io.usher.value.counts;

import static io.usher.testing.NumberAssertions.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.usher.model.validation.Limits;
import io.usher.policy.CostBreakdown;
import io.usher.policy.Decision;
import io.usher.testing.TestSystem;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.statistics.distribution.PoissonDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CountQueuesTest {
    private static TestSystem alone(String arrivals, String server, String cost, String basis) {
        return TestSystem.of("""
                observe: counts
                arrivals: %s
                jobSize: {type: exponential, mean: 1}
                servers: [{id: a, %s}]
                cost: {%s}
                policy: {type: fpi, basis: {type: %s}}
                """, arrivals, server, cost, basis);
    }

    private static Decision.Action at(TestSystem farm, int count) {
        return farm.decide(1, TestSystem.counts(count)).actions().get(0);
    }

    @Property(tries = 40, seed = "13")
    void mm1CostsItsClosedFormAtAnyCount(
            @ForAll @IntRange(max = Limits.COUNT) int count, @ForAll @DoubleRange(min = 0.01, max = 0.99) double load) {
        for (String arrivals :
                List.of("poisson, rate: " + load, "renewal, gap: {type: exponential, mean: " + 1 / load + "}")) {
            assertClose(
                    at(alone("{type: " + arrivals + "}", "speed: 1", "", "random"), count)
                            .cost(),
                    (count + 1.0) / (1 - load),
                    1e-6);
        }
    }

    /** Where the paper's recursion (12) has long failed. */
    @ParameterizedTest
    @CsvSource({"0.05, 3", "0.3, 9", "0.5, 26", "0.8, 68", "0.8, 2040", "0.99, 5000"})
    void dm1SatisfiesHowardsEquation(double load, int count) {
        TestSystem farm = alone(
                "{type: periodic, interval: " + 1 / load + "}",
                "speed: 1",
                "delay: waiting, crowding: {above: 4, penalty: 3}",
                "round-robin");
        PoissonDistribution departures = PoissonDistribution.of(1 / load);
        // One more job now is one more at the next arrival, unless all have left by then.
        double expected = 0;
        for (int gone = 0; gone <= Math.min(count, 200); gone++) {
            Decision.Action lower = at(farm, count - gone);
            expected += departures.probability(gone)
                    * (at(farm, count - gone + 1).cost() - lower.breakdown().own());
        }
        assertClose(at(farm, count).breakdown().future(), expected, 1e-8);
    }

    @Test
    void deadlinesMatchLemma1() {
        double root = 0;
        for (int i = 0; i < 1000; i++) {
            root = Math.exp(-1.25 * (1 - root));
        }
        for (String measure : List.of("response", "waiting")) {
            TestSystem farm = alone(
                    "{type: periodic, interval: 1.25}",
                    "speed: 1",
                    "delay: none, deadline: {measure: " + measure + ", limit: 3}",
                    "round-robin");
            assertClose(
                    farm.analysis().meanCost(),
                    (measure.equals("waiting") ? root : 1) * Math.exp(-3 * (1 - root)),
                    1e-10);
        }
    }

    /** With Poisson arrivals and exponential sizes, the means of a basis do not depend on what is observed. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "round-robin, sequence: [a, b, a, b, a, c]",
                "random, branches: [{type: server, id: a}, {type: round-robin, sequence: [b, c, b]}]"
            })
    void meansAgreeWithTheSizeAwareTables(String basis) {
        String farm =
                "observe: %s\narrivals: {type: poisson, rate: 5}\njobSize: {type: exponential, mean: 1}\nservers: [{id: a, speed: 3, fee: 1}, {id: b, speed: 2}, {id: c}]\npolicy: {type: fpi, basis: {type: %s}}";
        assertClose(
                TestSystem.of(farm, "counts", basis).analysis().meanCost(),
                TestSystem.of(farm, "sizes", basis).analysis().meanCost(),
                1e-8);
        assertClose(
                TestSystem.of(farm, "counts", basis).analysis().meanWaiting(),
                TestSystem.of(farm, "sizes", basis).analysis().meanWaiting(),
                1e-8);
    }

    @Test
    void costsAddUpAndAJobMayBringItsOwn() {
        TestSystem farm = alone(
                "{type: poisson, rate: 1}",
                "workers: 2, fee: 5, admissionCosts: [0, 7]",
                "deadline: {limit: 9, penalty: 10}, crowding: {above: 1, penalty: 100}",
                "random");
        CostBreakdown parts = farm.decide("job: {holdingCost: 4, deadline: 1}\nservers: [{id: a, count: 2}]")
                .actions()
                .get(0)
                .breakdown();
        // It waits at rate 2 and is then served at rate 1.
        assertClose(parts.own(), 4 * 1.5 + 10 * (2 * Math.exp(-1) - Math.exp(-2)) + 100 + 7, 1e-12);
        assertThat(parts.fee()).isEqualTo(5);
    }

    @Test
    void manyWorkersStayAccurate() {
        TestSystem farm = alone("{type: poisson, rate: 900}", "workers: 1000", "delay: waiting", "random");
        double loss = 1;
        for (int n = 1; n <= 1000; n++) {
            loss = 900 * loss / (n + 900 * loss);
        }
        double wait = loss / (1 - 0.9 * (1 - loss)) / 100;
        assertClose(farm.analysis().meanWaiting(), wait, 1e-9);
        assertClose(at(farm, 0).cost(), wait, 1e-9);
        assertThat(IntStream.range(0, 1200)
                        .mapToDouble(count -> at(farm, count).cost())
                        .toArray())
                .isSorted();
    }

    @Test
    void sharingDividesTheSameTotalDifferently() {
        Decision.Action shared = at(alone("{type: poisson, rate: 0.8}", "discipline: ps", "", "random"), 4);
        assertClose(shared.cost(), 5 / 0.2, 1e-10);
        assertClose(shared.breakdown().own(), 6 / 1.2, 1e-10);
        assertClose(shared.breakdown().present(), 4 / 1.2, 1e-10);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            poisson, rate: 0.5     | discipline: srpt | ``                     | random         | srpt has no value function with counts
            poisson, rate: 0.5     | discipline: ps   | deadline: {limit: 1}   | random         | ps has no value function for deadlines
            poisson, rate: 0.5     | speed: 1         | deadline: {limit: 1e9} | random         | cost.deadline.limit
            poisson, rate: 0.5     | speed: 1         | transferPenalty: 1     | random         | only to booked arrivals
            poisson, rate: 0.5     | speed: 1         | ``                     | size-intervals | works only with sizes
            periodic, interval: 2  | workers: 2       | ``                     | round-robin    | only under poisson arrivals
            booked, interval: 2    | speed: 1         | ``                     | random         | Use fpi on plain round-robin
            booked, interval: 0.5  | speed: 1         | ``                     | round-robin    | the load is 2
            """)
    void refusesWhatItCannotModel(String arrivals, String server, String cost, String basis, String message) {
        assertThatThrownBy(() -> alone("{type: " + arrivals + "}", server, cost, basis))
                .hasMessageContaining(message);
    }
}
