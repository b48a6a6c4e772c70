package io.usher.policy.fpi;

import io.usher.model.Job;
import io.usher.model.QueueState;
import io.usher.value.Costs;
import java.util.List;
import java.util.stream.IntStream;

/** Casts any servers by solving the assignment problem. The job changes one row, which takes one more augmentation. */
final class AssignmentMatcher implements Matcher {
    private final Casting casting;
    private final int size;
    private final double[][] values;
    private final double[][] present;
    private final Assignment settled;
    private final Assignment changed;
    private final Costs[] admissions;
    private final double[] row;
    private final Costs scratch = new Costs();

    AssignmentMatcher(Casting casting) {
        this.casting = casting;
        size = casting.servers().size();
        values = new double[size][size];
        present = new double[size][size];
        settled = new Assignment(size);
        changed = new Assignment(size);
        admissions = Costs.array(size);
        row = new double[size];
    }

    @Override
    public void settle(List<QueueState> queues, Costs value) {
        for (int member = 0; member < size; member++) {
            QueueState queue = queues.get(casting.servers().get(member));
            for (int role = 0; role < size; role++) {
                casting.values().get(member).get(role).value(queue, scratch.clear());
                values[member][role] = scratch.total();
                present[member][role] = scratch.present;
            }
        }
        settled.solve(values);
        value.clear();
        for (int member = 0; member < size; member++) {
            int role = settled.columnOf(member);
            value.present += present[member][role];
            value.future += values[member][role] - present[member][role];
        }
    }

    @Override
    public void admit(Job job, List<QueueState> queues, int member, Costs rise) {
        if (!recast(job, queues, member)) {
            rise.clear().future = Double.POSITIVE_INFINITY;
            return;
        }
        rise.set(admissions[changed.columnOf(member)]);
        // Summing only what changes keeps the digits that a difference of two totals would lose.
        for (int other = 0; other < size; other++) {
            int before = settled.columnOf(other);
            int after = changed.columnOf(other);
            double toPresent = present[other][after] - present[other][before];
            rise.present += toPresent;
            rise.future += values[other][after] - values[other][before] - toPresent;
        }
    }

    private boolean recast(Job job, List<QueueState> queues, int member) {
        int server = casting.servers().get(member);
        for (int role = 0; role < size; role++) {
            casting.values().get(member).get(role).admit(queues.get(server), job, server, admissions[role].clear());
            row[role] = values[member][role] + admissions[role].total();
        }
        return changed.solveFrom(settled, member, row);
    }

    @Override
    public int[] roles() {
        return IntStream.range(0, size).map(settled::columnOf).toArray();
    }

    @Override
    public int[] rolesWith(Job job, List<QueueState> queues, int member) {
        recast(job, queues, member);
        return IntStream.range(0, size).map(changed::columnOf).toArray();
    }
}
