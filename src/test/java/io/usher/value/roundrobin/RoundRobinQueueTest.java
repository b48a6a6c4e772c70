package io.usher.value.roundrobin;

import static io.usher.testing.NumberAssertions.assertClose;
import static org.assertj.core.api.Assertions.assertThat;

import io.usher.model.cost.DelayMeasure;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.Decision;
import io.usher.policy.basis.TrafficShare;
import io.usher.testing.RunsConcurrently;
import io.usher.testing.TestSystem;
import io.usher.value.DelayCostAccumulator;
import io.usher.value.SolvedQueue;
import io.usher.value.TurnPattern;
import io.usher.value.table.BuildContext;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import org.hipparchus.analysis.UnivariateFunction;
import org.hipparchus.analysis.integration.gauss.GaussIntegratorFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class RoundRobinQueueTest {
    private static final double RATE = 2.4;
    private static final int SERVERS = 3;

    /** A law with mean 1, and an expectation over it that does not use the product's quadrature. */
    private record Sizes(String yaml, ToDoubleFunction<UnivariateFunction> expect) {}

    static Stream<Sizes> sizes() {
        return Stream.of(
                new Sizes("1", f -> f.value(1)),
                new Sizes(
                        "{type: discrete, values: [0.5, 5.5], probabilities: [0.9, 0.1]}",
                        f -> 0.9 * f.value(0.5) + 0.1 * f.value(5.5)),
                new Sizes("{type: uniform, min: 0, max: 2}", f -> integral(f, 2) / 2),
                new Sizes("{type: exponential, mean: 1}", f -> integral(x -> f.value(x) * Math.exp(-x), 40)));
    }

    private static double integral(UnivariateFunction f, double upTo) {
        return upTo == 0
                ? 0
                : new GaussIntegratorFactory().legendre(80, 0, upTo).integrate(f);
    }

    private static TestSystem farm(int servers, double rate, String sizes, String fields) {
        return TestSystem.of("""
                arrivals: {type: poisson, rate: %s}
                jobSize: %s
                servers: %s
                cost: {delay: waiting}
                policy: {type: fpi, basis: {type: round-robin}}
                """, rate, sizes, TestSystem.servers(servers, fields));
    }

    /** The value of one job of unit holding cost, by phase from 1. */
    private static List<UnivariateFunction> values(Sizes sizes, String discipline) {
        SystemDefinition system =
                farm(SERVERS, RATE, sizes.yaml(), "discipline: " + discipline).system();
        SolvedQueue queue = new RoundRobinQueue(
                        system.server(0),
                        DelayMeasure.WAITING,
                        TrafficShare.all(system).at(0),
                        new TurnPattern("001"),
                        new BuildContext())
                .solved(Double.POSITIVE_INFINITY);
        return queue.phases().stream()
                .<UnivariateFunction>map(phase -> backlog -> {
                    DelayCostAccumulator costs = new DelayCostAccumulator();
                    phase.value(TestSystem.queue(backlog), costs);
                    return discipline.equals("fcfs") ? costs.future / RATE : backlog + costs.present;
                })
                .toList();
    }

    private static double convolved(UnivariateFunction f, double backlog) {
        return RATE * integral(s -> Math.exp(-RATE * (backlog - s)) * f.value(s), backlog);
    }

    @RunsConcurrently
    @ParameterizedTest
    @MethodSource("sizes")
    void fcfsSatisfiesEquation14Of2016(Sizes sizes) {
        List<UnivariateFunction> v = values(sizes, "fcfs");
        UnivariateFunction joined =
                s -> sizes.expect().applyAsDouble(x -> v.get(0).value(s + x));
        for (double u : new double[] {0, 0.013, 0.4, 1, 3.7, 20}) {
            double decay = Math.exp(-RATE * u);
            for (int i = 1; i < SERVERS; i++) {
                assertClose(
                        v.get(i - 1).value(u),
                        (decay - 1.0 / i) * v.get(i).value(0) + convolved(v.get(i), u),
                        1e-7,
                        1e-9);
            }
            double last = (decay - 1.0 / SERVERS) * joined.value(0)
                    + (decay + RATE * u - 1) / (RATE * RATE)
                    + convolved(joined, u);
            assertClose(v.get(SERVERS - 1).value(u), last, 1e-7);
        }
    }

    @RunsConcurrently
    @ParameterizedTest
    @MethodSource("sizes")
    void lcfsSatisfiesEquation23Of2016(Sizes sizes) {
        List<UnivariateFunction> b = values(sizes, "lcfs");
        UnivariateFunction joined =
                s -> sizes.expect().applyAsDouble(x -> b.get(0).value(s + x));
        for (double u : new double[] {0.013, 0.4, 1, 3.7, 20}) {
            for (int i = 0; i < SERVERS; i++) {
                double expected = -Math.expm1(-RATE * u) / RATE + convolved(i + 1 < SERVERS ? b.get(i + 1) : joined, u);
                assertClose(b.get(i).value(u), expected, 1e-6);
            }
        }
    }

    /** Round-robin with fixed sizes has the waits of M/D/c, which a series gives. */
    @RunsConcurrently
    @ParameterizedTest
    @CsvSource({"2, 2.146923", "4, 0.999966", "64, 0.02673413"})
    void fixedSizesWaitAsInMdc(int servers, double wait) {
        assertClose(farm(servers, 0.9 * servers, "1", "").analysis().meanWaiting(), wait, 3e-7);
    }

    @Property(tries = 25, seed = "2")
    void exponentialSizesWaitAsInGm1(
            @ForAll @IntRange(min = 2, max = 256) int servers,
            @ForAll @DoubleRange(min = 0.3, max = 0.99) double load) {
        double rate = load * servers;
        double root = 0;
        for (int i = 0; i < 100_000; i++) {
            root = Math.pow(rate / (rate + 1 - root), servers);
        }
        assertClose(
                farm(servers, rate, "{type: exponential, mean: 1}", "")
                        .analysis()
                        .meanWaiting(),
                root / (1 - root),
                1e-7);
    }

    @Test
    void infiniteVarianceStillDecidesAmongIdenticalServers() {
        TestSystem farm = farm(3, 2.4, "{type: pareto, shape: 1.5, scale: 0.5}", "");

        assertThat(farm.analysis().meanWaiting()).isNull();
        assertThat(farm.analysis().notes()).singleElement().asString().contains("infinite");
        assertThat(farm.decide(1, TestSystem.backlogs(3, 1, 2)).actions())
                .extracting(Decision.Action::server)
                .containsExactly(1, 2, 0);
    }
}
