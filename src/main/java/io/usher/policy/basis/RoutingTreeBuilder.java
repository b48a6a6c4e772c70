package io.usher.policy.basis;

import static java.util.Objects.requireNonNullElse;

import io.usher.model.distribution.Correlation;
import io.usher.model.policy.Basis;
import io.usher.model.policy.BasisBranch;
import io.usher.model.server.ServerIndex;
import io.usher.model.system.QueueKnowledge;
import io.usher.model.system.SystemDefinition;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import io.usher.value.stream.SizeBoundary;
import io.usher.value.table.BuildContext;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Turns a basis as a user wrote it into a {@link RoutingTree}. It checks the basis against its system, and works out
 * whatever the user left out.
 */
public final class RoutingTreeBuilder {
    private final SystemDefinition system;
    private final ServerIndex index;
    private final boolean needsValues;
    private final @Nullable ToDoubleFunction<TrafficAllocation> costRate;
    private final BuildContext context;

    /**
     * @param needsValues whether rotations must be short enough to have value functions
     * @param costRate prices an allocation, for {@code optimize}; if null, such splits go by capacity
     */
    public RoutingTreeBuilder(
            SystemDefinition system,
            boolean needsValues,
            @Nullable ToDoubleFunction<TrafficAllocation> costRate,
            BuildContext context) {
        this.system = system;
        this.index = system.index();
        this.needsValues = needsValues;
        this.costRate = costRate;
        this.context = context;
    }

    static List<RoutingTree> eachServer(SystemDefinition system) {
        return IntStream.range(0, system.servers().size())
                .<RoutingTree>mapToObj(ServerNode::new)
                .toList();
    }

    /** @param field where the branch is defined */
    public RoutingTree resolve(BasisBranch branch, TrafficShare traffic, String field) {
        context.spend(1000);
        if (branch instanceof BasisBranch.Leaf leaf) {
            return new ServerNode(index.of(field + ".id", leaf.id()));
        }
        if (branch instanceof Basis.RoundRobin rotation) {
            return new RoundRobinNode(sequence(rotation, field));
        }
        if (branch instanceof Basis.Random split) {
            return random(split, traffic, field);
        }
        if (system.observe() == QueueKnowledge.COUNTS) {
            throw new InvalidInputException(
                    field + ".type", "works only with sizes", "Use observe: sizes, or random or round-robin");
        }
        if (branch instanceof Basis.SizeIntervals split) {
            return intervals(split, traffic, field);
        }
        return new MinEffortNode(system.servers().size());
    }

    private List<Integer> sequence(Basis.RoundRobin rotation, String field) {
        List<String> ids = rotation.sequence();
        if (ids != null) {
            return IntStream.range(0, ids.size())
                    .mapToObj(i -> index.of(field + ".sequence[" + i + "]", ids.get(i)))
                    .toList();
        }
        List<Double> weights = requireNonNullElse(
                rotation.weights(), Collections.nCopies(system.servers().size(), 1.0));
        requireCount(field + ".weights", weights, system.servers().size(), "one for each server, in their order");
        return EvenlySpacedSequence.of(WeightedTurnCounts.of(shares(weights), needsValues));
    }

    private RoutingTree random(Basis.Random split, TrafficShare traffic, String field) {
        List<BasisBranch> branches = branches(split.branches());
        List<Double> weights = split.weights();
        if (weights != null) {
            requireCount(field + ".weights", weights, branches.size(), "one for each server or branch, in their order");
        } else if (split.optimize() && costRate != null) {
            List<RoutingTree> unoptimisedBranches = unoptimisedBranches(branches, traffic, field);
            weights = new OptimalRandomSplit(traffic, costRate, context, field + ".optimize")
                    .shares(unoptimisedBranches, (i, part) -> resolve(branches.get(i), part, branchField(field, i)));
        } else {
            weights = branches.stream().map(branch -> capacity(reach(branch))).toList();
        }
        List<Double> shares = shares(weights);
        return new RandomSplitNode(shares, resolveEach(branches, i -> traffic.part(shares.get(i)), field));
    }

    private RoutingTree intervals(Basis.SizeIntervals split, TrafficShare traffic, String field) {
        if (system.sizePerServer() == Correlation.INDEPENDENT) {
            throw new InvalidInputException(
                    field,
                    "size-intervals needs one size per job, but sizePerServer is independent",
                    "Use min-effort or random");
        }
        List<BasisBranch> branches = branches(split.branches());
        List<Double> thresholds = split.thresholds();
        if (thresholds != null) {
            requireCount(
                    field + ".thresholds",
                    thresholds,
                    branches.size() - 1,
                    "one fewer than there are servers or branches");
        }
        List<SizeBoundary> boundaries = thresholds == null
                ? EqualLoadThresholds.boundaries(
                        traffic, branches.stream().map(this::reach).toList(), context)
                : thresholds.stream()
                        .map(size -> new SizeBoundary(size + 0.0, 0))
                        .toList();
        List<RoutingTree> trees = resolveEach(branches, i -> traffic.interval(boundaries, i), field);
        return new SizeIntervalsNode(boundaries, trees, split.switchRoles() ? identical(trees) : List.of());
    }

    /** The servers that are branches by themselves, in groups of two or more that are alike. */
    private List<List<Integer>> identical(List<RoutingTree> trees) {
        return trees.stream()
                .filter(ServerNode.class::isInstance)
                .flatMap(tree -> tree.servers().boxed())
                .distinct()
                .collect(Collectors.groupingBy(system::equivalenceKey, LinkedHashMap::new, Collectors.toList()))
                .values()
                .stream()
                .filter(group -> group.size() > 1)
                .toList();
    }

    /** The branches as they are with all the traffic and nothing optimised. */
    private List<RoutingTree> unoptimisedBranches(List<BasisBranch> branches, TrafficShare traffic, String field) {
        return new RoutingTreeBuilder(system, needsValues, null, context).resolveEach(branches, i -> traffic, field);
    }

    private List<RoutingTree> resolveEach(List<BasisBranch> branches, IntFunction<TrafficShare> traffic, String field) {
        return IntStream.range(0, branches.size())
                .mapToObj(i -> resolve(branches.get(i), traffic.apply(i), branchField(field, i)))
                .toList();
    }

    /** The known servers that a branch names. Unknown ones are reported when the branch is resolved. */
    private List<Integer> reach(BasisBranch branch) {
        Stream<Integer> all = IntStream.range(0, system.servers().size()).boxed();
        Stream<Integer> servers = all;
        if (branch instanceof BasisBranch.Leaf leaf) {
            servers = index.find(leaf.id()).stream();
        } else if (branch instanceof Basis.RoundRobin rotation && rotation.sequence() != null) {
            servers = rotation.sequence().stream().flatMap(id -> index.find(id).stream());
        } else if (branch instanceof Basis.RoundRobin rotation && rotation.weights() != null) {
            List<Double> weights = rotation.weights();
            servers = all.filter(server -> server >= weights.size() || weights.get(server) > 0);
        } else if (branch instanceof Basis.Random split) {
            servers = branches(split.branches()).stream().flatMap(inner -> reach(inner).stream());
        } else if (branch instanceof Basis.SizeIntervals split) {
            servers = branches(split.branches()).stream().flatMap(inner -> reach(inner).stream());
        }
        return servers.distinct().toList();
    }

    private double capacity(List<Integer> servers) {
        return Math.max(
                Limits.SMALLEST,
                servers.stream()
                        .mapToDouble(server -> system.server(server).capacity())
                        .sum());
    }

    private List<BasisBranch> branches(@Nullable List<BasisBranch> given) {
        return given != null
                ? given
                : system.servers().stream()
                        .<BasisBranch>map(server -> new BasisBranch.Leaf(server.id()))
                        .toList();
    }

    private static String branchField(String field, int branch) {
        return field + ".branches[" + branch + "]";
    }

    private static List<Double> shares(List<Double> weights) {
        double sum = weights.stream().mapToDouble(weight -> weight).sum();
        return weights.stream().map(weight -> weight / sum).toList();
    }

    private static void requireCount(String field, List<Double> list, int expected, String rule) {
        if (list.size() != expected) {
            throw new InvalidInputException(field, "has " + list.size() + " entries", "Give " + expected + ": " + rule);
        }
    }
}
