package io.usher.model.distribution;

import static io.usher.testing.NumberAssertions.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.usher.model.traffic.ResolvedJobClass;
import io.usher.value.stream.JobClassStream;
import io.usher.value.stream.JobStream;
import io.usher.value.stream.ServiceTimeQuadrature;
import io.usher.value.table.BuildContext;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The contract of every law: its sampler, its survival function and the quadrature over it agree with closed forms. */
class DistributionTest {
    static Stream<Arguments> laws() {
        double bounded = 1.2 * Math.pow(0.2, 1.2) / (1 - Math.pow(0.2 / 50, 1.2));
        IntToDoubleFunction boundedMoment = k -> bounded * (Math.pow(50, k - 1.2) - Math.pow(0.2, k - 1.2)) / (k - 1.2);
        return Stream.of(
                arguments(new Deterministic(2), 2, 4),
                arguments(new Discrete(List.of(91.0, 1.0), List.of(0.1, 0.9)), 10, 829),
                arguments(new Empirical(new EmpiricalSamples(new double[] {3, 0, 3, 2})), 2, 5.5),
                arguments(new Exponential(1e-3), 1e-3, 2e-6),
                arguments(new Uniform(1, 3), 2, 13.0 / 3),
                arguments(new Gamma(2, 0.01), 2, 4.0004),
                arguments(new Gamma(2, 10), 2, 404),
                arguments(new Lognormal(1e6, 20), 1e6, 401e12),
                arguments(new Pareto(2.05, 1.05), 1, 42),
                arguments(
                        new BoundedPareto(1.2, 0.2, 50),
                        boundedMoment.applyAsDouble(1),
                        boundedMoment.applyAsDouble(2)));
    }

    @ParameterizedTest
    @MethodSource("laws")
    void quadratureGivesItsMoments(Distribution law, double mean, double secondMoment) {
        double[] sums = new double[3];
        JobClassStream flow = JobClassStream.of(new ResolvedJobClass("", 1, law, new Deterministic(1), 0, Map.of()), 1);
        ServiceTimeQuadrature.of(new JobStream(List.of(flow)), new BuildContext())
                .visit((time, rate, holdingCost, priority) ->
                        Arrays.setAll(sums, power -> sums[power] + rate * Math.pow(time, power)));
        assertClose(law.mean(), mean, 1e-12);
        assertClose(sums[0], 1, 1e-10);
        assertClose(sums[1], mean, 1e-10);
        assertClose(sums[2], secondMoment, 1e-9);
    }

    private static double survival(Distribution law, double size) {
        return law instanceof Continuous continuous
                ? continuous.law().survivalProbability(size)
                : ((FiniteDistribution) law).pointMasses().survival(size);
    }

    @ParameterizedTest
    @MethodSource("laws")
    void samplesFollowItsSurvivalFunction(Distribution law) {
        double[] samples = DoubleStream.generate(law.sampler(new SplittableRandom(1)))
                .limit(20_000)
                .toArray();
        for (double multiple : new double[] {0.1, 0.5, 1, 3}) {
            double size = multiple * law.mean();
            double above =
                    Arrays.stream(samples).filter(sample -> sample > size).count() / (double) samples.length;
            assertThat(above).isCloseTo(survival(law, size), within(2 / Math.sqrt(samples.length)));
        }
    }
}
