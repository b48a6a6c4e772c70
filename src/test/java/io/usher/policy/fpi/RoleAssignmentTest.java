package io.usher.policy.fpi;

import static io.usher.testing.NumberAssertions.assertClose;
import static org.assertj.core.api.Assertions.assertThat;

import io.usher.model.policy.Basis;
import io.usher.model.state.Job;
import io.usher.model.state.PlainJob;
import io.usher.model.state.QueueState;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.Decision;
import io.usher.policy.basis.RoutingTree;
import io.usher.policy.basis.RoutingTreeBuilder;
import io.usher.policy.basis.TrafficAllocation;
import io.usher.policy.basis.TrafficShare;
import io.usher.testing.TestSystem;
import io.usher.value.DelayCostAccumulator;
import io.usher.value.QueueValue;
import io.usher.value.table.BuildContext;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

/** Sorting and the assignment solver against trying every order. */
class RoleAssignmentTest {
    private static void permute(int[] order, int from, Consumer<int[]> visitor) {
        if (from == order.length) {
            visitor.accept(order);
        }
        for (int i = from; i < order.length; i++) {
            int[] swapped = order.clone();
            swapped[from] = order[i];
            swapped[i] = order[from];
            permute(swapped, from + 1, visitor);
        }
    }

    private static double least(int size, ToDoubleFunction<int[]> cost) {
        DoubleStream.Builder costs = DoubleStream.builder();
        permute(IntStream.range(0, size).toArray(), 0, order -> costs.add(cost.applyAsDouble(order)));
        return costs.build().min().orElseThrow();
    }

    @Property(tries = 300, seed = "5")
    void theAssignmentIsOptimalBeforeAndAfterARowChanges(
            @ForAll @IntRange(min = 1, max = 6) int size, @ForAll long seed) {
        RandomGenerator random = new SplittableRandom(seed);
        Supplier<double[]> row = () -> random.ints(size, -3, 6).asDoubleStream().toArray();
        double[][] costs = Stream.generate(row).limit(size).toArray(double[][]::new);
        ToDoubleFunction<int[]> total = order ->
                IntStream.range(0, size).mapToDouble(i -> costs[i][order[i]]).sum();
        AssignmentSolver solved = new AssignmentSolver(size);
        solved.solve(costs);
        assertThat(total.applyAsDouble(
                        IntStream.range(0, size).map(solved::columnOf).toArray()))
                .isEqualTo(least(size, total));

        int changed = random.nextInt(size);
        costs[changed] = row.get();
        AssignmentSolver again = new AssignmentSolver(size);
        assertThat(again.solveFrom(solved, changed, costs[changed])).isTrue();
        assertThat(total.applyAsDouble(
                        IntStream.range(0, size).map(again::columnOf).toArray()))
                .isEqualTo(least(size, total));
    }

    @Property(tries = 150, seed = "7")
    void mergingTwoKindsGivesTheCostsOfTheGeneralSolver(
            @ForAll @IntRange(min = 2, max = 24) int size, @ForAll long seed) {
        RandomGenerator random = new SplittableRandom(seed);
        int fast = 1 + random.nextInt(size - 1);
        String kind = List.of("speed: 2", "speed: 1.1", "speed: 5, fee: 3", "feePerTime: 1")
                .get(random.nextInt(4));
        SystemDefinition system = TestSystem.definition(
                "arrivals: {type: poisson, rate: %s}\njobSize: {type: exponential, mean: 1}\nservers: %s",
                (0.2 + 0.7 * random.nextDouble()) * size,
                IntStream.range(0, size)
                        .mapToObj(i -> "{id: s" + i + (i < fast ? ", " + kind : "") + "}")
                        .toList());
        BuildContext context = new BuildContext();
        RoutingTree tree = new RoutingTreeBuilder(system, true, null, context)
                .resolve(new Basis.RoundRobin(null, null, null), TrafficShare.all(system), "");
        RoleAssignmentProblem problem = new SystemValueFunction(
                        system,
                        TrafficAllocation.of(system, tree),
                        new SizeAwareQueueSolver(system, null, context),
                        context)
                .coupledGroups()
                .get(0)
                .problems()
                .get(0);
        assertThat(problem.sortedKinds()).isEqualTo(2);
        List<RoleAssigner> both = List.of(problem.assigner(), new GeneralRoleAssigner(problem));
        for (int round = 0; round < 4; round++) {
            double scale = 4 * random.nextDouble();
            List<QueueState> queues = TestSystem.backlogs(random.doubles(size, -1, 3)
                    .map(backlog -> scale * Math.max(0, backlog))
                    .toArray());
            Job job = new PlainJob(3 * random.nextDouble(), 1, 0);
            DelayCostAccumulator[] results = DelayCostAccumulator.array(2);
            IntStream.range(0, 2).forEach(i -> both.get(i).solve(queues, results[i]));
            double least = results[1].total();
            assertClose(results[0].total(), least, 1e-9, 1e-9);
            for (int member = 0; member < size; member++) {
                for (int i = 0; i < 2; i++) {
                    both.get(i).admit(job, queues, member, results[i]);
                }
                assertClose(results[0].total(), results[1].total(), 1e-9, 1e-9);
                int[] roles = both.get(0).rolesWith(job, queues, member);
                DelayCostAccumulator sum = new DelayCostAccumulator();
                IntStream.range(0, size)
                        .forEach(other ->
                                problem.values().get(other).get(roles[other]).value(queues.get(other), sum));
                problem.values().get(member).get(roles[member]).admit(queues.get(member), job, member, sum);
                assertThat(roles).doesNotHaveDuplicates();
                assertClose(sum.total(), least + results[1].total(), 1e-9, 1e-9);
            }
        }
    }

    @Property(tries = 60, seed = "6")
    void everyCostAndTheSequenceAreThoseOfTheBestOrder(
            @ForAll @IntRange(min = 2, max = 5) int size, @ForAll boolean alike, @ForAll long seed) {
        RandomGenerator random = new SplittableRandom(seed);
        String servers = IntStream.range(0, size)
                .mapToObj(i -> "{id: s" + i
                        + (alike
                                ? "}"
                                : ", fee: " + random.nextInt(3) + ", discipline: "
                                        + (random.nextBoolean() ? "fcfs}" : "lcfs}")))
                .collect(Collectors.joining(", "));
        TestSystem farm = TestSystem.of(
                "arrivals: {type: poisson, rate: %s}\njobSize: 1\nservers: [%s]\npolicy: {type: fpi, basis: {type: round-robin}}",
                0.7 * size, servers);
        BuildContext context = new BuildContext();
        RoutingTree tree = new RoutingTreeBuilder(farm.system(), true, null, context)
                .resolve(new Basis.RoundRobin(null, null, null), TrafficShare.all(farm.system()), "");
        SystemValueFunction valueFunction = new SystemValueFunction(
                farm.system(),
                TrafficAllocation.of(farm.system(), tree),
                new SizeAwareQueueSolver(farm.system(), null, context),
                context);
        List<QueueState> queues = TestSystem.backlogs(
                random.ints(size, 0, 4).mapToDouble(steps -> steps / 2.0).toArray());
        Job job = new PlainJob(random.nextInt(5) / 2.0, 1, 0);

        // An order lists the servers by their next turns.
        BiFunction<Integer, int[], Double> value = (taker, order) -> {
            DelayCostAccumulator sum = new DelayCostAccumulator();
            for (int place = 0; place < size; place++) {
                QueueValue role = valueFunction.queue(order[place]).phases().get(size - 1 - place);
                role.value(queues.get(order[place]), sum);
                if (order[place] == taker) {
                    role.admit(queues.get(taker), job, taker, sum);
                }
            }
            return sum.total();
        };
        double before = least(size, order -> value.apply(-1, order));
        Decision decision = farm.dispatcher().decide(job, queues);
        for (Decision.Action action : decision.actions()) {
            double after = least(size, order -> value.apply(action.server(), order));
            assertClose(
                    action.cost(), farm.system().server(action.server()).fee().mean() + after - before, 1e-10, 1e-10);
        }
        int[] assumed = decision.sequence().stream().mapToInt(server -> server).toArray();
        assertClose(
                value.apply(decision.server(), assumed),
                least(size, order -> value.apply(decision.server(), order)),
                1e-10);
    }
}
