package io.usher.policy.fpi;

import static java.util.Objects.requireNonNull;

import io.usher.model.state.QueueDetail;
import io.usher.model.state.QueueState;
import io.usher.model.state.RequiredState;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import io.usher.policy.ValueFunctionView;
import io.usher.policy.basis.TrafficAllocation;
import io.usher.value.DelayCostAccumulator;
import io.usher.value.QueueValue;
import io.usher.value.SolvedQueue;
import io.usher.value.SteadyStateMeans;
import io.usher.value.TurnPattern;
import io.usher.value.stream.JobStream;
import io.usher.value.table.BuildContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * V, the value function of a whole system under a basis. It is the sum of the servers' own value functions, where each
 * {@link CoupledGroup} takes the roles that make its part least.
 */
final class SystemValueFunction {
    private final SystemDefinition system;
    private final QueueSolver solver;
    private final Map<Integer, SolvedQueue> queues = new TreeMap<>();
    private final List<CoupledGroup> coupledGroups = new ArrayList<>();
    private final Set<Integer> coupled = new HashSet<>();

    SystemValueFunction(
            SystemDefinition system, TrafficAllocation allocation, QueueSolver solver, BuildContext context) {
        this.system = system;
        this.solver = solver;
        for (TrafficAllocation.Rotation rotation : allocation.rotations()) {
            if (rotation.traffic()
                            .at(rotation.sequence().get(0))
                            .moments(context)
                            .rate()
                    > 0) {
                addRotation(rotation, allocation);
            }
        }
        allocation.direct().forEach((server, stream) -> {
            queues.computeIfAbsent(server, unused -> solver.underStream(server, stream));
            context.spend(1000);
        });
        for (List<Integer> group : allocation.swaps()) {
            List<Integer> free = group.stream().filter(coupled::add).toList();
            if (free.size() > 1) {
                coupledGroups.add(CoupledGroup.swapping(
                        free, free.stream().map(this::queue).toList()));
            }
        }
    }

    private void addRotation(TrafficAllocation.Rotation rotation, TrafficAllocation allocation) {
        List<Integer> servers = rotation.servers();

        List<TurnPattern> patterns = servers.stream()
                .map(server -> TurnPattern.of(rotation.sequence(), server).pattern())
                .toList();
        for (int i = 0; i < servers.size(); i++) {
            requireValueFunction(servers.get(i), patterns.get(i), allocation);
        }
        List<SolvedQueue> solved = solver.inRotation(rotation, patterns);
        for (int i = 0; i < servers.size(); i++) {
            queues.put(servers.get(i), solved.get(i));
        }
        coupledGroups.add(CoupledGroup.rotating(solver.roles(rotation), servers, solved));
    }

    private void requireValueFunction(int server, TurnPattern pattern, TrafficAllocation allocation) {
        String id = MessageText.quote(system.server(server).id());
        if (!coupled.add(server)
                || !allocation
                        .direct()
                        .getOrDefault(server, JobStream.NONE)
                        .classStreams()
                        .isEmpty()) {
            throw new InvalidInputException(
                    system.dedicatedAt(server).isPresent() ? "servers[" + server + "].dedicated" : "policy",
                    id + " takes turns in a rotation and gets other traffic too, which has no value function",
                    "Put it on a static branch, as {type: server, id: ...} under random or size-intervals");
        }
        if (pattern.period() > Limits.VALUED_SEQUENCE || pattern.turns().length > Limits.VALUED_TURNS) {
            throw new InvalidInputException(
                    "policy",
                    id + " has " + pattern.turns().length + " of a rotation's " + pattern.period()
                            + " turns, and value functions go up to " + Limits.VALUED_TURNS + " of "
                            + Limits.VALUED_SEQUENCE,
                    "Use a shorter sequence, several rotations as branches of a random basis, or a random basis alone");
        }
    }

    SolvedQueue queue(int server) {
        return requireNonNull(queues.get(server));
    }

    List<CoupledGroup> coupledGroups() {
        return coupledGroups;
    }

    /** The servers whose role is fixed. */
    int[] independentServers() {
        Set<Integer> inGroups = coupledGroups.stream()
                .flatMap(coupledGroup -> coupledGroup.servers().stream())
                .collect(Collectors.toSet());
        return queues.keySet().stream()
                .filter(server -> !inGroups.contains(server))
                .mapToInt(server -> server)
                .toArray();
    }

    List<QueueValue> independentValues() {
        return Arrays.stream(independentServers())
                .mapToObj(server -> queue(server).phases().get(0))
                .toList();
    }

    SteadyStateMeans means() {
        return queues.values().stream().map(SolvedQueue::means).reduce(SteadyStateMeans.NONE, SteadyStateMeans::plus);
    }

    /** What it takes to price every action. */
    RequiredState needs() {
        QueueDetail[] details = new QueueDetail[queues.size()];
        queues.forEach((server, queue) ->
                details[server] = solver.needs(queue.phases().get(0).needs()));
        for (int server : independentServers()) {
            details[server] = solver.needs(queue(server).phases().get(0).admissionNeeds());
        }
        return new RequiredState(solver.needsSize(), List.of(details));
    }

    /** One table for each set of servers that share their value functions. */
    List<ValueFunctionView> tables() {
        IdentityHashMap<SolvedQueue, List<Integer>> sharing = new IdentityHashMap<>();
        queues.forEach((server, queue) ->
                sharing.computeIfAbsent(queue, unused -> new ArrayList<>()).add(server));
        return sharing.entrySet().stream()
                .map(shared -> solver.table(shared.getValue(), shared.getKey()))
                .sorted(Comparator.comparing(table -> table.servers().get(0)))
                .toList();
    }

    /** Rows of phase (from 1), argument and value. */
    static ValueFunctionView table(
            List<Integer> servers,
            SolvedQueue queue,
            String argument,
            Function<ValueFunctionView.Grid, DoubleStream> points,
            DoubleFunction<QueueState> state) {
        return new ValueFunctionView(
                servers,
                List.of("phase", argument, "value"),
                grid -> IntStream.range(0, queue.phases().size())
                        .boxed()
                        .flatMap(phase -> points.apply(grid).mapToObj(point -> {
                            DelayCostAccumulator value = new DelayCostAccumulator();
                            queue.phases().get(phase).value(state.apply(point), value);
                            return new double[] {phase + 1, point, value.total()};
                        })));
    }
}
