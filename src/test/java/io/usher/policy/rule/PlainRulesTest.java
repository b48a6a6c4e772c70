package io.usher.policy.rule;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.usher.policy.Decision;
import io.usher.testing.TestSystem;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlainRulesTest {
    private static final String REQUEST = """
            job: {size: 4}
            servers: [{id: a, count: 5, backlog: 3}, {id: b, count: 1, backlog: 1}, {id: c, count: 2, backlog: 0.5}]
            """;

    private static TestSystem farm(String policy) {
        return TestSystem.of(
                "arrivals: {type: poisson, rate: 1}\njobSize: 1\nservers: [{id: a, speed: 4, fee: 2}, {id: b}, {id: c, feePerTime: 1}]\npolicy: %s",
                policy);
    }

    @ParameterizedTest
    @CsvSource({"lwl, 4, 5, 4.5", "jsq, 5, 1, 2", "sed, 1.5, 2, 3", "myopic, 6, 5, 8.5"})
    void scoresByItsRuleWithNoBreakdown(String rule, double a, double b, double c) {
        Decision decision = farm("{type: " + rule + "}").decide(REQUEST);
        assertThat(TestSystem.costs(decision)).containsExactly(a, b, c);
        assertThat(decision.actions()).allMatch(action -> action.breakdown() == null);
    }

    @ParameterizedTest
    @CsvSource({"rotate, 0120", "first, 0000", "last, 2222"})
    void breaksTies(String ties, String chosen) {
        TestSystem farm = farm("{type: jsq, ties: " + ties + "}");
        assertThat(Stream.generate(() ->
                                "" + farm.decide(1, TestSystem.counts(1, 1, 1)).server())
                        .limit(4)
                        .collect(Collectors.joining()))
                .isEqualTo(chosen);
    }

    @Test
    void twoChoicesNeverTakesTheLongestQueue() {
        TestSystem farm = farm("{type: p2c}");
        int[] taken = new int[3];
        IntStream.range(0, 9000)
                .forEach(i -> taken[farm.decide(1, TestSystem.counts(5, 1, 2)).server()]++);
        assertThat(taken[0]).isZero();
        assertThat(taken[1]).isCloseTo(6000, within(180));
        assertThat(farm.choose("job: {eligible: [a]}\nservers: [{id: a, count: 9}]"))
                .isEqualTo("a");
    }

    @Test
    void myopicCountsTheJobsThatItOvertakes() {
        TestSystem farm = TestSystem.of(
                "arrivals: {type: poisson, rate: 1}\njobSize: 1\nservers: %s\npolicy: {type: myopic}",
                TestSystem.servers(2, "discipline: srpt"));
        assertThat(TestSystem.costs(farm.decide(2, List.of(TestSystem.queue(1, 5, 6), TestSystem.queue()))))
                .containsExactly(3 + 2 * 2, 2);
    }
}
