package io.usher.policy.fpi;

import static java.util.Objects.requireNonNull;

import io.usher.model.Detail;
import io.usher.model.InvalidInputException;
import io.usher.model.Limits;
import io.usher.model.Needs;
import io.usher.model.QueueState;
import io.usher.model.SystemDefinition;
import io.usher.model.Words;
import io.usher.policy.ValueTable;
import io.usher.policy.basis.Layout;
import io.usher.value.Costs;
import io.usher.value.Means;
import io.usher.value.PricedQueue;
import io.usher.value.QueueValue;
import io.usher.value.TurnPattern;
import io.usher.value.Workshop;
import io.usher.value.stream.JobStream;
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

/** A layout with every queue priced, and its servers grouped by whose roles depend on each other. */
final class Valuation {
    private final SystemDefinition system;
    private final Pricing pricing;
    private final Map<Integer, PricedQueue> queues = new TreeMap<>();
    private final List<BlockPlan> blocks = new ArrayList<>();
    private final Set<Integer> coupled = new HashSet<>();

    Valuation(SystemDefinition system, Layout layout, Pricing pricing, Workshop workshop) {
        this.system = system;
        this.pricing = pricing;
        for (Layout.Rotation rotation : layout.rotations()) {
            if (rotation.traffic()
                            .at(rotation.sequence().get(0))
                            .moments(workshop)
                            .rate()
                    > 0) {
                addRotation(rotation, layout);
            }
        }
        layout.direct().forEach((server, stream) -> {
            queues.computeIfAbsent(server, unused -> pricing.alone(server, stream));
            workshop.spend(1000);
        });
        for (List<Integer> group : layout.swaps()) {
            List<Integer> free = group.stream().filter(coupled::add).toList();
            if (free.size() > 1) {
                blocks.add(
                        BlockPlan.swapping(free, free.stream().map(this::queue).toList()));
            }
        }
    }

    private void addRotation(Layout.Rotation rotation, Layout layout) {
        List<Integer> servers = rotation.servers();

        List<TurnPattern> patterns = servers.stream()
                .map(server -> TurnPattern.of(rotation.sequence(), server).pattern())
                .toList();
        for (int i = 0; i < servers.size(); i++) {
            requireValued(servers.get(i), patterns.get(i), layout);
        }
        List<PricedQueue> priced = pricing.inRotation(rotation, patterns);
        for (int i = 0; i < servers.size(); i++) {
            queues.put(servers.get(i), priced.get(i));
        }
        blocks.add(BlockPlan.rotating(pricing.roles(rotation), servers, priced));
    }

    private void requireValued(int server, TurnPattern pattern, Layout layout) {
        String id = Words.quote(system.server(server).id());
        if (!coupled.add(server)
                || !layout.direct().getOrDefault(server, JobStream.NONE).flows().isEmpty()) {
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

    PricedQueue queue(int server) {
        return requireNonNull(queues.get(server));
    }

    List<BlockPlan> blocks() {
        return blocks;
    }

    /** The servers whose role is fixed. */
    int[] loners() {
        Set<Integer> inBlocks =
                blocks.stream().flatMap(block -> block.servers().stream()).collect(Collectors.toSet());
        return queues.keySet().stream()
                .filter(server -> !inBlocks.contains(server))
                .mapToInt(server -> server)
                .toArray();
    }

    List<QueueValue> lonerValues() {
        return Arrays.stream(loners())
                .mapToObj(server -> queue(server).phases().get(0))
                .toList();
    }

    Means means() {
        return queues.values().stream().map(PricedQueue::means).reduce(Means.NONE, Means::plus);
    }

    /** What it takes to price every action. */
    Needs needs() {
        Detail[] details = new Detail[queues.size()];
        queues.forEach((server, queue) ->
                details[server] = pricing.needs(queue.phases().get(0).needs()));
        for (int server : loners()) {
            details[server] = pricing.needs(queue(server).phases().get(0).admissionNeeds());
        }
        return new Needs(pricing.needsSize(), List.of(details));
    }

    /** One table for each set of servers that share their value functions. */
    List<ValueTable> tables() {
        IdentityHashMap<PricedQueue, List<Integer>> sharing = new IdentityHashMap<>();
        queues.forEach((server, queue) ->
                sharing.computeIfAbsent(queue, unused -> new ArrayList<>()).add(server));
        return sharing.entrySet().stream()
                .map(shared -> pricing.table(shared.getValue(), shared.getKey()))
                .sorted(Comparator.comparing(table -> table.servers().get(0)))
                .toList();
    }

    /** Rows of phase (from 1), argument and value. */
    static ValueTable table(
            List<Integer> servers,
            PricedQueue queue,
            String argument,
            Function<ValueTable.Grid, DoubleStream> points,
            DoubleFunction<QueueState> state) {
        return new ValueTable(
                servers,
                List.of("phase", argument, "value"),
                grid -> IntStream.range(0, queue.phases().size())
                        .boxed()
                        .flatMap(phase -> points.apply(grid).mapToObj(point -> {
                            Costs value = new Costs();
                            queue.phases().get(phase).value(state.apply(point), value);
                            return new double[] {phase + 1, point, value.total()};
                        })));
    }
}
