package io.usher.policy.fpi;

import io.usher.model.state.Job;
import io.usher.model.state.QueueState;
import io.usher.value.DelayCostAccumulator;
import io.usher.value.RoleValues;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Assigns roles to any servers, by solving the assignment problem in O(m³) for m servers. A new job changes one
 * server's row of costs, so pricing each action takes only one more augmenting path.
 */
final class GeneralRoleAssigner implements RoleAssigner {
    private final RoleAssignmentProblem problem;
    private final int size;
    private final double[][] values;
    private final double[][] present;
    private final AssignmentSolver current;
    private final AssignmentSolver changed;
    private final DelayCostAccumulator[] byRole;
    private final double[] row;
    private final RoleValues[] readers;

    GeneralRoleAssigner(RoleAssignmentProblem problem) {
        this.problem = problem;
        size = problem.servers().size();
        values = new double[size][size];
        present = new double[size][size];
        current = new AssignmentSolver(size);
        changed = new AssignmentSolver(size);
        byRole = DelayCostAccumulator.array(size);
        row = new double[size];
        readers = problem.values().stream()
                .map(roles -> roles.get(0).together(roles))
                .toArray(RoleValues[]::new);
    }

    @Override
    public void solve(List<QueueState> queues, DelayCostAccumulator value) {
        for (int member = 0; member < size; member++) {
            readers[member].value(queues.get(problem.servers().get(member)), byRole);
            for (int role = 0; role < size; role++) {
                values[member][role] = byRole[role].total();
                present[member][role] = byRole[role].present;
            }
        }
        current.solve(values);
        value.clear();
        for (int member = 0; member < size; member++) {
            int role = current.columnOf(member);
            value.present += present[member][role];
            value.future += values[member][role] - present[member][role];
        }
    }

    @Override
    public void admit(Job job, List<QueueState> queues, int member, DelayCostAccumulator rise) {
        if (!reassign(job, queues, member)) {
            rise.clear().future = Double.POSITIVE_INFINITY;
            return;
        }
        rise.set(byRole[changed.columnOf(member)]);
        // Summing only what changes keeps the digits that a difference of two totals would lose.
        for (int other = 0; other < size; other++) {
            int before = current.columnOf(other);
            int after = changed.columnOf(other);
            double toPresent = present[other][after] - present[other][before];
            rise.present += toPresent;
            rise.future += values[other][after] - values[other][before] - toPresent;
        }
    }

    private boolean reassign(Job job, List<QueueState> queues, int member) {
        int server = problem.servers().get(member);
        readers[member].admit(queues.get(server), job, server, byRole);
        for (int role = 0; role < size; role++) {
            row[role] = values[member][role] + byRole[role].total();
        }
        return changed.solveFrom(current, member, row);
    }

    @Override
    public int[] roles() {
        return IntStream.range(0, size).map(current::columnOf).toArray();
    }

    @Override
    public int[] rolesWith(Job job, List<QueueState> queues, int member) {
        reassign(job, queues, member);
        return IntStream.range(0, size).map(changed::columnOf).toArray();
    }
}
