package io.usher.value.mg1;

import static io.usher.testing.NumberAssertions.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.usher.model.cost.DelayMeasure;
import io.usher.model.server.Discipline;
import io.usher.model.state.PlainJob;
import io.usher.model.state.QueueSnapshot;
import io.usher.model.state.QueuedJob;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.Analysis;
import io.usher.policy.Decision;
import io.usher.policy.basis.TrafficShare;
import io.usher.testing.CoupledQueue;
import io.usher.testing.RunsConcurrently;
import io.usher.testing.SampleMean;
import io.usher.testing.TestSystem;
import io.usher.value.DelayCostAccumulator;
import io.usher.value.QueueValue;
import io.usher.value.table.BuildContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.hipparchus.analysis.UnivariateFunction;
import org.hipparchus.analysis.integration.gauss.GaussIntegratorFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class PoissonQueueTest {
    /** The server under test, a, gets half of two classes and some traffic of its own: load 0.6 in all. */
    private static final String MIXED = """
            arrivals: {type: poisson, rate: 1.2}
            classes:
              - {name: urgent, share: 0.25, jobSize: {type: discrete, values: [1, 4], probabilities: [0.75, 0.25]}, holdingCost: 3, priority: -1, speeds: {a: 4}}
              - {name: batch, share: 0.75, jobSize: {type: exponential, mean: 1.5}, holdingCost: {type: uniform, min: 0, max: 1}, priority: 2}
            servers:
              - {id: a, speed: 2, discipline: %s, dedicated: {rate: 0.2, jobSize: 2}}
              - {id: b, speed: 2}
            policy: {type: fpi, basis: {type: random}}
            """;

    private static QueuedJob fresh(double serviceTime, double holdingCost, double priority) {
        return new QueuedJob(serviceTime, serviceTime, holdingCost, priority, false);
    }

    private static QueuedJob mixed(RandomGenerator random) {
        double draw = random.nextDouble(0.8);
        if (draw < 0.15) {
            return fresh(random.nextDouble() < 0.75 ? 0.25 : 1, 3, -1);
        }
        return draw < 0.6 ? fresh(0.75 * random.nextExponential(), random.nextDouble(), 2) : fresh(1, 1, 0);
    }

    static Stream<Arguments> admissions() {
        return Stream.of("fcfs", "lcfs", "lcfs-nonpreemptive", "spt", "spt-nonpreemptive", "srpt", "priority")
                .flatMap(discipline ->
                        Stream.of(arguments(discipline, fresh(1, 0.2, 0)), arguments(discipline, fresh(0.8, 0.5, 2))));
    }

    @RunsConcurrently
    @ParameterizedTest
    @MethodSource("admissions")
    void agreesWithCoupledSimulation(String discipline, QueuedJob job) {
        TestSystem farm = TestSystem.of(MIXED, discipline);
        List<QueuedJob> present =
                List.of(new QueuedJob(0.5, 1.5, 0.3, 2, true), fresh(1, 0.1, 0), fresh(0.25, 0.5, -1));
        Decision decision = farm.dispatcher()
                .decide(
                        new PlainJob(job.serviceTime(), job.holdingCost(), job.priority()),
                        List.of(QueueSnapshot.of(present, 1), QueueSnapshot.EMPTY));
        new CoupledQueue(farm.system().server(0).discipline(), 1, 0.8, PoissonQueueTest::mixed)
                .admissionCost(present, job, 80_000, new SplittableRandom(3))
                .assertAgrees(TestSystem.costs(decision)[0]);
    }

    @Property(tries = 60, seed = "3")
    void anAdmissionIsTheRiseInValue(@ForAll("disciplines") String discipline, @ForAll long seed) {
        RandomGenerator random = new SplittableRandom(seed);
        SystemDefinition system = TestSystem.definition(MIXED, discipline);
        QueueValue value = new PoissonQueue(system.server(0), new BuildContext())
                .solved(TrafficShare.all(system).at(0), DelayMeasure.RESPONSE, Double.POSITIVE_INFINITY)
                .phases()
                .get(0);
        List<QueuedJob> jobs = new ArrayList<>(List.of(new QueuedJob(0.5, 1.5, 0.3, 2, true)));
        Stream.generate(() -> mixed(random)).limit(random.nextInt(8)).forEach(jobs::add);
        QueuedJob job = mixed(random);
        DelayCostAccumulator before = new DelayCostAccumulator();
        DelayCostAccumulator after = new DelayCostAccumulator();
        value.value(QueueSnapshot.of(jobs, 1), before);
        value.admit(
                QueueSnapshot.of(jobs, 1),
                new PlainJob(job.serviceTime(), job.holdingCost(), job.priority()),
                0,
                before);
        jobs.add(job);
        value.value(QueueSnapshot.of(jobs, 1), after);
        assertClose(before.total(), after.total(), 1e-12);
    }

    @Provide
    Arbitrary<String> disciplines() {
        return Arbitraries.of("lcfs", "lcfs-nonpreemptive", "spt", "spt-nonpreemptive", "srpt", "priority");
    }

    private static Analysis alone(double rate, String sizes, String fields) {
        return TestSystem.of(
                        "arrivals: {type: poisson, rate: %s}\njobSize: %s\nservers: [{id: a, %s}]\npolicy: {type: random}",
                        rate, sizes, fields)
                .analysis();
    }

    /** The classical means for sizes uniform on (0, 2), whose ρ(x) is λx²/4. */
    @RunsConcurrently
    @ParameterizedTest
    @ValueSource(doubles = {0.3, 0.98})
    void meansMatchTheClassicalFormulas(double rate) {
        ToDoubleFunction<UnivariateFunction> mean =
                f -> new GaussIntegratorFactory().legendre(200, 0, 2).integrate(f) / 2;
        UnivariateFunction spare = x -> 1 - rate * x * x / 4;
        UnivariateFunction residual = x -> rate * x * x * x / 12;
        double root = Math.sqrt(rate) / 2;
        Map<String, Double> responses = Map.of(
                "fcfs",
                1 + residual.value(2) / (1 - rate),
                "lcfs-nonpreemptive",
                1 + residual.value(2) / (1 - rate),
                "lcfs",
                1 / (1 - rate),
                "spt",
                mean.applyAsDouble(x -> x / spare.value(x) + residual.value(x) / Math.pow(spare.value(x), 2)),
                "spt-nonpreemptive",
                mean.applyAsDouble(x -> x + residual.value(2) / Math.pow(spare.value(x), 2)),
                "srpt",
                mean.applyAsDouble(
                        x -> (residual.value(x) + rate * x * x * (1 - x / 2) / 2) / Math.pow(spare.value(x), 2)
                                + Math.log((1 + root * x) / (1 - root * x)) / (2 * root)));
        responses.forEach((discipline, response) -> assertClose(
                alone(rate, "{type: uniform, min: 0, max: 2}", "discipline: " + discipline)
                        .meanResponse(),
                response,
                1e-8));
    }

    @Test
    void prioritiesMatchCobham() {
        Analysis analysis = TestSystem.of("""
                arrivals: {type: poisson, rate: 0.6}
                jobSize: {type: exponential, mean: 1}
                classes: [{name: high, share: 0.5, holdingCost: 4}, {name: low, share: 0.5, priority: 1}]
                servers: [{id: a, discipline: priority}]
                policy: {type: random}
                """).analysis();
        assertClose(analysis.meanCost(), (4 / 0.7 + 1 / (0.7 * 0.4)) / 2, 1e-10);
    }

    @Test
    void shortestFirstKeepsAFiniteMeanUnderInfiniteVariance() {
        String sizes = "{type: pareto, shape: 1.5, scale: 0.5}";
        assertThat(alone(0.8, sizes, "discipline: spt-nonpreemptive").meanResponse())
                .isNull();
        assertClose(alone(0.8, sizes, "discipline: lcfs").meanResponse(), 5, 1e-9);
        assertThat(alone(0.8, sizes, "discipline: srpt").meanResponse())
                .isBetween(1.0, alone(0.8, sizes, "discipline: spt").meanResponse());
    }

    @Test
    void severalWorkersWaitAsInErlangsFormula() {
        // M/M/3 with two erlangs: the chance to wait is 4/9.
        assertClose(alone(2, "{type: exponential, mean: 1}", "workers: 3").meanWaiting(), 4.0 / 9, 1e-10);
    }

    @RunsConcurrently
    @ParameterizedTest
    @ValueSource(ints = {0, 2, 5})
    void severalWorkersAreExactOnAverageForExponentialSizes(int count) {
        TestSystem farm = TestSystem.of(
                "arrivals: {type: poisson, rate: 2}\njobSize: {type: exponential, mean: 1}\nservers: [{id: a, workers: 3}]\npolicy: {type: fpi, basis: {type: random}}");
        RandomGenerator random = new SplittableRandom(4);
        CoupledQueue queue = new CoupledQueue(Discipline.FCFS, 3, 2, source -> fresh(source.nextExponential(), 1, 0));
        SampleMean simulated = new SampleMean();
        SampleMean solved = new SampleMean();
        for (int run = 0; run < 80_000; run++) {
            List<QueuedJob> present = Stream.generate(() -> queue.later().apply(random))
                    .limit(count)
                    .toList();
            QueuedJob job = queue.later().apply(random);
            simulated.add(queue.admissionCost(present, job, 1, random).mean());
            solved.add(farm.decide(job.serviceTime(), List.of(QueueSnapshot.of(present, 3)))
                    .actions()
                    .get(0)
                    .cost());
        }
        simulated.assertAgrees(solved.mean());
    }
}
