package io.usher.policy.fpi;

import io.usher.model.Job;
import io.usher.model.QueueState;
import io.usher.policy.Scorer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Follows a basis with {@code switchRoles}: before each job, identical servers take the roles of least value. */
final class RoleSwitch implements Scorer {
    private final Scorer basis;
    private final List<Block> blocks;
    private final double[] byHome;

    /** For each server, the one whose role it has now. */
    private final int[] homes;

    RoleSwitch(Scorer basis, List<BlockPlan> swaps, int servers) {
        this.basis = basis;
        this.blocks = swaps.stream().map(Block::new).toList();
        this.byHome = new double[servers];
        this.homes = IntStream.range(0, servers).toArray();
    }

    @Override
    public void score(Job job, List<QueueState> queues, double[] costs) {
        for (Block block : blocks) {
            block.settle(queues);
            block.holders().forEach((home, holder) -> homes[holder] = home);
        }
        basis.score(job, queues, byHome);
        Arrays.setAll(costs, server -> byHome[homes[server]]);
    }

    @Override
    public List<Integer> sequence(int server) {
        return basis.sequence(homes[server]);
    }

    @Override
    public void chosen(int server) {
        basis.chosen(homes[server]);
    }
}
