package io.usher.policy.basis;

import io.usher.model.JobSource;
import io.usher.model.Limits;
import io.usher.model.SystemDefinition;
import io.usher.value.Workshop;
import io.usher.value.stream.Cut;
import io.usher.value.stream.Mesh;
import io.usher.value.stream.RunningIntegral;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** The size intervals that leave every branch equally busy. */
final class EqualLoad {
    private EqualLoad() {}

    /** @param branches the servers of each branch */
    static List<Cut> cuts(Traffic traffic, List<List<Integer>> branches, Workshop workshop) {
        SystemDefinition system = traffic.system();
        RunningIntegral work = Mesh.of(traffic.work(), workshop).cutAtPoints().running((size, holdingCost) -> size);
        double[] capacities = sums(branches, server -> system.server(server).capacity());
        double[] dedicated = sums(
                branches,
                server -> system.dedicatedAt(server).map(JobSource::work).orElse(0.0));

        // A branch that its dedicated traffic keeps busier than the common load gets nothing, which lowers that load.
        double load = Double.MAX_VALUE;
        for (int round = 0; round < branches.size(); round++) {
            double total = work.total();
            double capacity = 0;
            for (int i = 0; i < capacities.length; i++) {
                if (dedicated[i] / load <= capacities[i] * (1 + 1e-12)) {
                    total += dedicated[i];
                    capacity += capacities[i];
                }
            }
            load = Math.max(Double.MIN_NORMAL, total / Math.max(capacity, Limits.SMALLEST));
        }
        List<Cut> cuts = new ArrayList<>();
        double below = 0;
        for (int i = 0; i + 1 < branches.size(); i++) {
            below += Math.max(0, load * capacities[i] - dedicated[i]);
            cuts.add(work.inverse(below));
        }
        return cuts;
    }

    private static double[] sums(List<List<Integer>> branches, ToDoubleFunction<Integer> figure) {
        return branches.stream()
                .mapToDouble(servers -> servers.stream().mapToDouble(figure).sum())
                .toArray();
    }
}
