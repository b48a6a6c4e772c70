package io.usher.policy.fpi;

import io.usher.model.state.Job;
import io.usher.model.state.QueueState;
import io.usher.value.DelayCostAccumulator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;

/**
 * Prices a job at the servers of one {@link CoupledGroup}. It finds the alignment and the roles of least total value,
 * for the queues as they stand and after each action. The cost of an action is the difference.
 */
final class CoupledGroupScorer {
    private final CoupledGroup definition;
    private final RoleAssigner[] assigners;
    private final DelayCostAccumulator[] values;

    /** By problem and member. */
    private final DelayCostAccumulator[][] rises;

    /** By alignment, then by group. */
    private final int[][] problems;

    /** By group, then by member. */
    private final int[][] servers;

    private final int[][] serversOfProblem;
    private final int[][] bestAfter;
    private final DelayCostAccumulator[] excess;
    private int best;

    CoupledGroupScorer(CoupledGroup definition) {
        this.definition = definition;
        assigners = definition.problems().stream()
                .map(RoleAssignmentProblem::assigner)
                .toArray(RoleAssigner[]::new);
        values = DelayCostAccumulator.array(assigners.length);
        rises = definition.problems().stream()
                .map(problem -> DelayCostAccumulator.array(problem.servers().size()))
                .toArray(DelayCostAccumulator[][]::new);
        problems = definition.alignments().stream()
                .map(alignment -> ints(alignment.problems()))
                .toArray(int[][]::new);
        servers = Arrays.stream(problems[0])
                .mapToObj(problem -> ints(definition.problems().get(problem).servers()))
                .toArray(int[][]::new);
        serversOfProblem = definition.problems().stream()
                .map(problem -> ints(problem.servers()))
                .toArray(int[][]::new);
        bestAfter = Arrays.stream(servers).map(group -> new int[group.length]).toArray(int[][]::new);
        excess = DelayCostAccumulator.array(problems.length);
    }

    /** Finds the best alignment as things stand, and how much worse each other one is. */
    void solve(List<QueueState> queues) {
        for (int problem = 0; problem < assigners.length; problem++) {
            assigners[problem].solve(queues, values[problem]);
        }
        best = 0;
        for (int alignment = 1; alignment < problems.length; alignment++) {
            best = measure(alignment) < 0 ? alignment : best;
        }
        for (int alignment = 0; alignment < problems.length; alignment++) {
            measure(alignment);
        }
    }

    private double measure(int alignment) {
        DelayCostAccumulator over = excess[alignment].clear();
        for (int group = 0; group < servers.length; group++) {
            over.present += values[problems[alignment][group]].present - values[problems[best][group]].present;
            over.future += values[problems[alignment][group]].future - values[problems[best][group]].future;
        }
        return over.total();
    }

    /** Writes the delay costs of the job at each eligible server of the group. Call {@link #solve} first. */
    void price(Job job, List<QueueState> queues, DelayCostAccumulator[] byServer) {
        boolean oneAlignment = problems.length == 1;
        for (int problem = 0; problem < assigners.length; problem++) {
            int[] members = serversOfProblem[problem];
            for (int member = 0; member < members.length; member++) {
                if (job.eligible(members[member])) {
                    assigners[problem].admit(
                            job, queues, member, oneAlignment ? byServer[members[member]] : rises[problem][member]);
                }
            }
        }
        if (!oneAlignment) {
            chooseAlignments(byServer);
        }
    }

    /** Writes for each server the costs under the alignment that is best once the job is there. */
    private void chooseAlignments(DelayCostAccumulator[] byServer) {
        for (int group = 0; group < servers.length; group++) {
            for (int member = 0; member < servers[group].length; member++) {
                int chosen = 0;
                for (int alignment = 1; alignment < problems.length; alignment++) {
                    chosen = cost(alignment, group, member) < cost(chosen, group, member) ? alignment : chosen;
                }
                bestAfter[group][member] = chosen;
                DelayCostAccumulator costs = byServer[servers[group][member]];
                costs.set(rises[problems[chosen][group]][member]);
                costs.present += excess[chosen].present;
                costs.future += excess[chosen].future;
            }
        }
    }

    private double cost(int alignment, int group, int member) {
        return excess[alignment].total() + rises[problems[alignment][group]][member].total();
    }

    /** For each server of the basis, the one that has its role as things stand. */
    Map<Integer, Integer> holders() {
        return holders(best, (group, assigner) -> assigner.roles());
    }

    /**
     * The rotation from the next job on, with the job that was last priced at a server that may be outside the group.
     */
    List<Integer> sequence(Job job, List<QueueState> queues, int server) {
        for (int group = 0; group < servers.length; group++) {
            int member = definition.problems().get(problems[0][group]).servers().indexOf(server);
            if (member >= 0) {
                int target = group;
                int alignment = bestAfter[group][member];
                return sequence(
                        alignment,
                        holders(
                                alignment,
                                (index, assigner) ->
                                        index == target ? assigner.rolesWith(job, queues, member) : assigner.roles()));
            }
        }
        return sequence(best, holders());
    }

    private List<Integer> sequence(int alignment, Map<Integer, Integer> holders) {
        List<Integer> sequence =
                new ArrayList<>(definition.sequence().stream().map(holders::get).toList());
        Collections.rotate(sequence, -definition.alignments().get(alignment).offset());
        return sequence;
    }

    private Map<Integer, Integer> holders(int alignment, BiFunction<Integer, RoleAssigner, int[]> rolesOfGroup) {
        Map<Integer, Integer> holders = new HashMap<>();
        for (int group = 0; group < servers.length; group++) {
            int[] roles = rolesOfGroup.apply(group, assigners[problems[alignment][group]]);
            for (int member = 0; member < roles.length; member++) {
                holders.put(
                        definition
                                .alignments()
                                .get(alignment)
                                .roleOwners()
                                .get(group)
                                .get(roles[member]),
                        servers[group][member]);
            }
        }
        return holders;
    }

    CoupledGroup definition() {
        return definition;
    }

    private static int[] ints(List<Integer> list) {
        return list.stream().mapToInt(value -> value).toArray();
    }
}
