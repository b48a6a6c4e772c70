package io.usher.policy.fpi;

import io.usher.model.Snapshot;
import io.usher.value.Costs;
import io.usher.value.PricedQueue;
import io.usher.value.QueueValue;
import io.usher.value.TurnPattern;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Servers whose roles are chosen together: those of one rotation, or those that may swap intervals. An alignment is one
 * way to go on, and has a casting for each group of servers that can take each other's roles.
 *
 * @param castings all that the alignments refer to; several alignments may share one
 */
record BlockPlan(List<Integer> servers, List<Casting> castings, List<Alignment> alignments, List<Integer> sequence) {

    /**
     * @param offset the slot of the sequence that the next job takes
     * @param castings positions in the plan's list, one for each group
     * @param homes for each of those castings and each of its roles, the server that has that role in the basis
     */
    record Alignment(int offset, List<Integer> castings, List<List<Integer>> homes) {}

    /** Identical servers, each of which may take the stream of any other. */
    static BlockPlan swapping(List<Integer> servers, List<PricedQueue> queues) {
        boolean sorted = queues.get(0).byBacklog();
        List<Integer> roles = IntStream.range(0, servers.size())
                .boxed()
                .sorted(Comparator.comparingDouble(role -> sorted ? -steepness(queues.get(role)) : 0))
                .toList();
        List<QueueValue> values =
                roles.stream().map(role -> queues.get(role).phases().get(0)).toList();
        Casting casting = new Casting(servers, Collections.nCopies(servers.size(), values), sorted);
        Alignment only = new Alignment(
                0, List.of(0), List.of(roles.stream().map(servers::get).toList()));
        return new BlockPlan(servers, List.of(casting), List.of(only), List.of());
    }

    private static double steepness(PricedQueue queue) {
        Costs value = new Costs();
        queue.phases().get(0).value(new Snapshot(1, 1, 1, List.of()), value);
        return value.total();
    }

    /** Every rotation of the sequence that differs, with swaps among the servers that have the same pattern. */
    static BlockPlan rotating(List<Integer> sequence, List<Integer> servers, List<PricedQueue> queues) {
        List<TurnPattern.Placed> places =
                servers.stream().map(server -> TurnPattern.of(sequence, server)).toList();
        Collection<List<Integer>> groups = IntStream.range(0, servers.size())
                .boxed()
                .collect(Collectors.groupingBy(
                        member -> places.get(member).pattern(), LinkedHashMap::new, Collectors.toList()))
                .values();
        List<Casting> castings = new ArrayList<>();
        Map<List<List<Integer>>, Integer> known = new HashMap<>();
        Map<List<Integer>, Alignment> alignments = new LinkedHashMap<>();
        for (int offset = 0; offset < sequence.size(); offset++) {
            int shift = offset;
            IntUnaryOperator phase = member -> (places.get(member).phase() + shift)
                    % places.get(member).pattern().period();
            List<Integer> used = new ArrayList<>();
            List<List<Integer>> homes = new ArrayList<>();
            for (List<Integer> group : groups) {
                // The later the phase, the sooner the next turn and the steeper the value function.
                List<Integer> byRole = group.stream()
                        .sorted(Comparator.comparingInt(member -> -phase.applyAsInt(member)))
                        .toList();
                List<Integer> phases = byRole.stream().map(phase::applyAsInt).toList();
                used.add(known.computeIfAbsent(List.of(group, phases), unused -> {
                    castings.add(casting(
                            group.stream().map(servers::get).toList(),
                            group.stream().map(queues::get).toList(),
                            phases));
                    return castings.size() - 1;
                }));
                homes.add(byRole.stream().map(servers::get).toList());
            }
            alignments.putIfAbsent(used, new Alignment(offset, used, homes));
        }
        return new BlockPlan(servers, castings, List.copyOf(alignments.values()), sequence);
    }

    /** Servers that are alike share one priced queue. */
    private static Casting casting(List<Integer> servers, List<PricedQueue> queues, List<Integer> phases) {
        IdentityHashMap<PricedQueue, List<QueueValue>> roles = new IdentityHashMap<>();
        queues.forEach(queue -> roles.computeIfAbsent(
                queue, unused -> phases.stream().map(queue.phases()::get).toList()));
        return new Casting(
                servers,
                queues.stream().map(roles::get).toList(),
                roles.size() == 1 && queues.get(0).byBacklog());
    }
}
