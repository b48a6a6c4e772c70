package io.usher.policy.fpi;

import io.usher.model.Job;
import io.usher.model.QueueState;
import io.usher.value.Costs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;

/** A {@link BlockPlan} at work: it finds the best alignment as things stand, and after each action. */
final class Block {
    private final BlockPlan plan;
    private final Matcher[] matchers;
    private final Costs[] values;

    /** By casting and member. */
    private final Costs[][] rises;

    /** By alignment, then by group. */
    private final int[][] castings;

    /** By group, then by member. */
    private final int[][] servers;

    private final int[][] bestAfter;
    private final Costs[] excess;
    private int best;

    Block(BlockPlan plan) {
        this.plan = plan;
        matchers = plan.castings().stream().map(Casting::matcher).toArray(Matcher[]::new);
        values = Costs.array(matchers.length);
        rises = plan.castings().stream()
                .map(casting -> Costs.array(casting.servers().size()))
                .toArray(Costs[][]::new);
        castings = plan.alignments().stream()
                .map(alignment -> ints(alignment.castings()))
                .toArray(int[][]::new);
        servers = Arrays.stream(castings[0])
                .mapToObj(casting -> ints(plan.castings().get(casting).servers()))
                .toArray(int[][]::new);
        bestAfter = Arrays.stream(servers).map(group -> new int[group.length]).toArray(int[][]::new);
        excess = Costs.array(castings.length);
    }

    /** Finds the best alignment as things stand, and how much worse each other one is. */
    void settle(List<QueueState> queues) {
        for (int casting = 0; casting < matchers.length; casting++) {
            matchers[casting].settle(queues, values[casting]);
        }
        best = 0;
        for (int alignment = 1; alignment < castings.length; alignment++) {
            best = measure(alignment) < 0 ? alignment : best;
        }
        for (int alignment = 0; alignment < castings.length; alignment++) {
            measure(alignment);
        }
    }

    private double measure(int alignment) {
        Costs over = excess[alignment].clear();
        for (int group = 0; group < servers.length; group++) {
            over.present += values[castings[alignment][group]].present - values[castings[best][group]].present;
            over.future += values[castings[alignment][group]].future - values[castings[best][group]].future;
        }
        return over.total();
    }

    /** Writes the delay costs of the job at each eligible server of the block. The block must be settled. */
    void price(Job job, List<QueueState> queues, Costs[] byServer) {
        for (int casting = 0; casting < matchers.length; casting++) {
            List<Integer> members = plan.castings().get(casting).servers();
            for (int member = 0; member < members.size(); member++) {
                if (job.eligible(members.get(member))) {
                    matchers[casting].admit(job, queues, member, rises[casting][member]);
                }
            }
        }
        for (int group = 0; group < servers.length; group++) {
            for (int member = 0; member < servers[group].length; member++) {
                int chosen = 0;
                for (int alignment = 1; alignment < castings.length; alignment++) {
                    chosen = cost(alignment, group, member) < cost(chosen, group, member) ? alignment : chosen;
                }
                bestAfter[group][member] = chosen;
                Costs costs = byServer[servers[group][member]];
                costs.set(rises[castings[chosen][group]][member]);
                costs.present += excess[chosen].present;
                costs.future += excess[chosen].future;
            }
        }
    }

    private double cost(int alignment, int group, int member) {
        return excess[alignment].total() + rises[castings[alignment][group]][member].total();
    }

    /** For each server of the basis, the one that has its role as things stand. */
    Map<Integer, Integer> holders() {
        return holders(best, (group, matcher) -> matcher.roles());
    }

    /** The rotation from the next job on, with the job that was last priced at a server that may be outside the block. */
    List<Integer> sequence(Job job, List<QueueState> queues, int server) {
        for (int group = 0; group < servers.length; group++) {
            int member = plan.castings().get(castings[0][group]).servers().indexOf(server);
            if (member >= 0) {
                int target = group;
                int alignment = bestAfter[group][member];
                return sequence(
                        alignment,
                        holders(
                                alignment,
                                (index, matcher) ->
                                        index == target ? matcher.rolesWith(job, queues, member) : matcher.roles()));
            }
        }
        return sequence(best, holders());
    }

    private List<Integer> sequence(int alignment, Map<Integer, Integer> holders) {
        List<Integer> sequence =
                new ArrayList<>(plan.sequence().stream().map(holders::get).toList());
        Collections.rotate(sequence, -plan.alignments().get(alignment).offset());
        return sequence;
    }

    private Map<Integer, Integer> holders(int alignment, BiFunction<Integer, Matcher, int[]> rolesOfGroup) {
        Map<Integer, Integer> holders = new HashMap<>();
        for (int group = 0; group < servers.length; group++) {
            int[] roles = rolesOfGroup.apply(group, matchers[castings[alignment][group]]);
            for (int member = 0; member < roles.length; member++) {
                holders.put(
                        plan.alignments().get(alignment).homes().get(group).get(roles[member]), servers[group][member]);
            }
        }
        return holders;
    }

    BlockPlan plan() {
        return plan;
    }

    private static int[] ints(List<Integer> list) {
        return list.stream().mapToInt(value -> value).toArray();
    }
}
