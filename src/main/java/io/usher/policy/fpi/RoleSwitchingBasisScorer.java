package io.usher.policy.fpi;

import io.usher.model.state.Job;
import io.usher.model.state.QueueState;
import io.usher.policy.Scorer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Follows a basis with {@code switchRoles}: before each job, identical servers take the roles of least value. */
final class RoleSwitchingBasisScorer implements Scorer {
    private final Scorer basis;
    private final List<CoupledGroupScorer> coupledGroups;
    private final double[] byRoleOwner;

    /** For each server, the one whose role it has now. */
    private final int[] roleOwners;

    RoleSwitchingBasisScorer(Scorer basis, List<CoupledGroup> swaps, int servers) {
        this.basis = basis;
        this.coupledGroups = swaps.stream().map(CoupledGroupScorer::new).toList();
        this.byRoleOwner = new double[servers];
        this.roleOwners = IntStream.range(0, servers).toArray();
    }

    @Override
    public void score(Job job, List<QueueState> queues, double[] costs) {
        for (CoupledGroupScorer coupledGroup : coupledGroups) {
            coupledGroup.solve(queues);
            coupledGroup.holders().forEach((home, holder) -> roleOwners[holder] = home);
        }
        basis.score(job, queues, byRoleOwner);
        Arrays.setAll(costs, server -> byRoleOwner[roleOwners[server]]);
    }

    @Override
    public List<Integer> sequence(int server) {
        return basis.sequence(roleOwners[server]);
    }

    @Override
    public void chosen(int server) {
        basis.chosen(roleOwners[server]);
    }
}
