package io.usher.value.countmdp;

import io.usher.model.policy.TieBreak;
import io.usher.model.text.SignificantDigits;
import io.usher.model.traffic.ArrivalProcess;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import io.usher.value.counts.AdmissionCost;
import io.usher.value.stream.JobStream;
import io.usher.value.stream.ServiceTimeQuadrature;
import io.usher.value.table.BuildContext;
import io.usher.value.table.PrecomputedTable;
import io.usher.value.table.TableSpec;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Computes a value function for counts on a box, which is a largest count for each server. If the user gives
 * none, the box grows until the mean cost settles (2017 paper, sections 3 and 4). The states grow exponentially with
 * the servers, so it suits a handful.
 *
 * @param holdingCosts the laws of the jobs' holding costs, as sizes of a stream
 * @param ties how the plain rules break ties
 */
public record BoxTableSolver(
        List<AdmissionCost> servers,
        ArrivalProcess arrivals,
        JobStream holdingCosts,
        @Nullable List<Integer> box,
        Routing routing,
        TieBreak ties)
        implements TableSpec<BoxTableSolver.Result> {
    /** The routing whose value function is wanted. */
    public enum Routing {
        OPTIMAL,
        JSQ,
        SED
    }

    private static final double SETTLED = 1e-5;
    private static final double GROWTH = 1.4;
    private static final int HOLDING_COSTS = 32;

    /** @param unsettled the relative change in mean cost at the last growth, if the limit stopped the box; else 0 */
    public record Result(BoxTable table, double unsettled) implements PrecomputedTable {
        @Override
        public long bytes() {
            return table.bytes();
        }
    }

    /** A solution whose remaining figures are computed only if it is kept. */
    private record Solution(double cost, Supplier<BoxTable> table) {}

    @Override
    public Result build(BuildContext context) {
        if (box != null) {
            int[] given = box.stream().mapToInt(limit -> limit).toArray();
            requireWithin(given, periodic() ? Limits.PERIODIC_BOX_STATES : Limits.BOX_STATES, "policy.box");
            return new Result(
                    solve(given, context, done -> context.progress().reached(0.9 * done))
                            .table()
                            .get(),
                    0);
        }
        int most = (periodic() ? Limits.PERIODIC_BOX_STATES : Limits.BOX_STATES) / 4;
        int[] limits = sized(0);
        requireWithin(sized(1), most, "policy");
        Solution solution = solve(limits, context, done -> {});
        double change = 1;
        for (int step = 1; change > SETTLED && steps(sized(step)) <= most; step++) {
            if (!Arrays.equals(sized(step), limits)) {
                limits = sized(step);
                double share = Math.log(steps(limits)) / Math.log(most);
                double before = solution.cost();
                solution = solve(limits, context, done -> context.progress().reached(0.9 * share * done));
                change = Math.abs(solution.cost() - before) / (Math.abs(solution.cost()) + 1e-9 * scale());
            }
        }
        return new Result(solution.table().get(), change > SETTLED ? change : 0);
    }

    /** A typical cost, against which a mean that is all but 0 counts as settled. */
    private double scale() {
        return Double.MIN_NORMAL
                + servers.stream()
                        .mapToDouble(server -> Math.abs(server.mean(server.reach())))
                        .max()
                        .orElseThrow();
    }

    private boolean periodic() {
        return arrivals instanceof ArrivalProcess.Periodic;
    }

    /** Room past every penalty. All servers fill at about the same delay or, under jsq, at the same count. */
    private int[] sized(int step) {
        double mean =
                servers.stream().mapToDouble(AdmissionCost::fullRate).average().orElseThrow();
        return servers.stream()
                .mapToInt(server -> server.reach()
                        + (int) Math.ceil(
                                2 * Math.pow(GROWTH, step) * (routing == Routing.JSQ ? 1 : server.fullRate() / mean)))
                .toArray();
    }

    private int[][] groups(int[] limits) {
        return IntStream.range(0, servers.size())
                .boxed()
                .collect(Collectors.groupingBy(
                        server -> List.of(servers.get(server), limits[server], periodic() ? server : 0),
                        LinkedHashMap::new,
                        Collectors.toList()))
                .values()
                .stream()
                .map(group -> group.stream().mapToInt(server -> server).toArray())
                .toArray(int[][]::new);
    }

    /** States, weighted up beyond four servers, since each then has more transitions and is dearer to number. */
    private double steps(int[] limits) {
        return BoxStateSpace.size(limits, groups(limits)) * Math.max(1, Math.pow(limits.length / 4.0, 2));
    }

    private void requireWithin(int[] limits, int most, String field) {
        double states = BoxStateSpace.size(limits, groups(limits));
        if (!(steps(limits) <= most)) {
            throw new InvalidInputException(
                    field,
                    "needs a box of " + (states < 1e15 ? SignificantDigits.format(states) : "over 1e15")
                            + " states, and the limit for " + limits.length + " servers is "
                            + (long) (most / Math.max(1, Math.pow(limits.length / 4.0, 2))),
                    "Use fpi, which takes up to " + Limits.SERVERS
                            + " servers on a random basis, or give a smaller box; under 1 GB, the heap sets the limit");
        }
    }

    private Solution solve(int[] limits, BuildContext context, DoubleConsumer progress) {
        BoxStateSpace stateSpace = new BoxStateSpace(limits, groups(limits));
        if (periodic()) {
            double[] levels = ServiceTimeQuadrature.of(holdingCosts, context).equallyLikely(HOLDING_COSTS);
            BoxTable table =
                    new ValueIteration(stateSpace, servers, arrivals.gap().mean(), levels, context).solve(progress);
            return new Solution(table.figures().cost(), () -> table);
        }
        PolicyIteration iteration =
                new PolicyIteration(stateSpace, servers, arrivals.jobRate(servers.size()), routing, ties, context);
        return new Solution(iteration.solve(progress), iteration::table);
    }

    @Override
    public long bytes() {
        return holdingCosts.bytes() + 200L * servers.size();
    }
}
