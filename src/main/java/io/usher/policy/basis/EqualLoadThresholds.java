package io.usher.policy.basis;

import io.usher.model.system.SystemDefinition;
import io.usher.model.traffic.ResolvedJobClass;
import io.usher.model.validation.Limits;
import io.usher.value.stream.RunningIntegral;
import io.usher.value.stream.ServiceTimeQuadrature;
import io.usher.value.stream.SizeBoundary;
import io.usher.value.table.BuildContext;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * Finds the size thresholds that leave every branch equally busy: SITA-E (2012 paper, section 2.1). A branch gets work
 * in proportion to its capacity, less its dedicated traffic. The classes' own speeds are ignored.
 */
final class EqualLoadThresholds {
    private EqualLoadThresholds() {}

    /** @param branches the servers of each branch */
    static List<SizeBoundary> boundaries(TrafficShare traffic, List<List<Integer>> branches, BuildContext context) {
        SystemDefinition system = traffic.system();
        RunningIntegral work = ServiceTimeQuadrature.of(traffic.work(), context)
                .withEdgesAtPointMasses()
                .running((size, holdingCost) -> size);
        double[] capacities = sums(branches, server -> system.server(server).capacity());
        double[] dedicated = sums(
                branches,
                server -> system.dedicatedAt(server).map(ResolvedJobClass::work).orElse(0.0));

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
        List<SizeBoundary> boundaries = new ArrayList<>();
        double below = 0;
        for (int i = 0; i + 1 < branches.size(); i++) {
            below += Math.max(0, load * capacities[i] - dedicated[i]);
            boundaries.add(work.inverse(below));
        }
        return boundaries;
    }

    private static double[] sums(List<List<Integer>> branches, ToDoubleFunction<Integer> figure) {
        return branches.stream()
                .mapToDouble(servers -> servers.stream().mapToDouble(figure).sum())
                .toArray();
    }
}
