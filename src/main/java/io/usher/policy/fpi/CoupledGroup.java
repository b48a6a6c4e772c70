package io.usher.policy.fpi;

import io.usher.model.state.QueueSnapshot;
import io.usher.value.DelayCostAccumulator;
import io.usher.value.QueueValue;
import io.usher.value.SolvedQueue;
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
 * Servers whose values depend on each other, because the basis may go on in several ways and the best one counts. They
 * are the servers of one rotation (2016 paper, section 5.1), or identical servers that may swap size intervals (2012
 * paper, section 4.1.1).
 *
 * <p>An alignment is a position of the rotation from which to go on. Each has a {@link RoleAssignmentProblem} for
 * every set of servers that can take each other's roles.
 *
 * @param problems all that the alignments refer to; several alignments may share one
 */
record CoupledGroup(
        List<Integer> servers,
        List<RoleAssignmentProblem> problems,
        List<Alignment> alignments,
        List<Integer> sequence) {

    /**
     * @param offset the slot of the sequence that the next job takes
     * @param problems positions in the list of problems, one for each group
     * @param roleOwners for each of those problems and each of its roles, the server that has that role in the basis
     */
    record Alignment(int offset, List<Integer> problems, List<List<Integer>> roleOwners) {}

    /** Identical servers, each of which may take the stream of any other. */
    static CoupledGroup swapping(List<Integer> servers, List<SolvedQueue> queues) {
        boolean sorted = queues.get(0).byBacklog();
        List<Integer> roles = IntStream.range(0, servers.size())
                .boxed()
                .sorted(Comparator.comparingDouble(role -> sorted ? -steepness(queues.get(role)) : 0))
                .toList();
        List<QueueValue> values =
                roles.stream().map(role -> queues.get(role).phases().get(0)).toList();
        RoleAssignmentProblem problem =
                new RoleAssignmentProblem(servers, Collections.nCopies(servers.size(), values), sorted ? 1 : 0);
        Alignment only = new Alignment(
                0, List.of(0), List.of(roles.stream().map(servers::get).toList()));
        return new CoupledGroup(servers, List.of(problem), List.of(only), List.of());
    }

    private static double steepness(SolvedQueue queue) {
        DelayCostAccumulator value = new DelayCostAccumulator();
        queue.phases().get(0).value(new QueueSnapshot(1, 1, 1, List.of()), value);
        return value.total();
    }

    /** Every rotation of the sequence that differs, with swaps among the servers that have the same pattern. */
    static CoupledGroup rotating(List<Integer> sequence, List<Integer> servers, List<SolvedQueue> queues) {
        List<TurnPattern.Placed> places =
                servers.stream().map(server -> TurnPattern.of(sequence, server)).toList();
        Collection<List<Integer>> groups = IntStream.range(0, servers.size())
                .boxed()
                .collect(Collectors.groupingBy(
                        member -> places.get(member).pattern(), LinkedHashMap::new, Collectors.toList()))
                .values();
        List<RoleAssignmentProblem> problems = new ArrayList<>();
        Map<List<List<Integer>>, Integer> known = new HashMap<>();
        Map<List<Integer>, Alignment> alignments = new LinkedHashMap<>();
        for (int offset = 0; offset < sequence.size(); offset++) {
            int shift = offset;
            IntUnaryOperator phase = member -> (places.get(member).phase() + shift)
                    % places.get(member).pattern().period();
            List<Integer> used = new ArrayList<>();
            List<List<Integer>> roleOwners = new ArrayList<>();
            for (List<Integer> group : groups) {
                // The later the phase, the sooner the next turn and the steeper the value function.
                List<Integer> byRole = group.stream()
                        .sorted(Comparator.comparingInt(member -> -phase.applyAsInt(member)))
                        .toList();
                List<Integer> phases = byRole.stream().map(phase::applyAsInt).toList();
                used.add(known.computeIfAbsent(List.of(group, phases), unused -> {
                    problems.add(problem(
                            group.stream().map(servers::get).toList(),
                            group.stream().map(queues::get).toList(),
                            phases));
                    return problems.size() - 1;
                }));
                roleOwners.add(byRole.stream().map(servers::get).toList());
            }
            alignments.putIfAbsent(used, new Alignment(offset, used, roleOwners));
        }
        return new CoupledGroup(servers, problems, List.copyOf(alignments.values()), sequence);
    }

    /** Servers that are alike share one solved queue. */
    private static RoleAssignmentProblem problem(
            List<Integer> servers, List<SolvedQueue> queues, List<Integer> phases) {
        IdentityHashMap<SolvedQueue, List<QueueValue>> roles = new IdentityHashMap<>();
        queues.forEach(queue -> roles.computeIfAbsent(
                queue, unused -> phases.stream().map(queue.phases()::get).toList()));
        return new RoleAssignmentProblem(
                servers,
                queues.stream().map(roles::get).toList(),
                queues.stream().allMatch(SolvedQueue::byBacklog)
                        ? (int) roles.values().stream().distinct().count()
                        : 0);
    }
}
