package io.usher.policy.basis;

import static java.util.Objects.requireNonNullElse;

import io.usher.model.Basis;
import io.usher.model.Branch;
import io.usher.model.InvalidInputException;
import io.usher.model.Limits;
import io.usher.model.Observe;
import io.usher.model.ServerIndex;
import io.usher.model.SizePerServer;
import io.usher.model.SystemDefinition;
import io.usher.value.Workshop;
import io.usher.value.stream.Cut;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks a basis against its system, and works out whatever it leaves to Usher. */
public final class RouteResolver {
    private final SystemDefinition system;
    private final ServerIndex index;
    private final boolean valued;
    private final @Nullable ToDoubleFunction<Layout> costRate;
    private final Workshop workshop;

    /**
     * @param valued whether rotations must be short enough to have value functions
     * @param costRate prices a layout, for {@code optimize}; if null, such splits go by capacity
     */
    public RouteResolver(
            SystemDefinition system, boolean valued, @Nullable ToDoubleFunction<Layout> costRate, Workshop workshop) {
        this.system = system;
        this.index = system.index();
        this.valued = valued;
        this.costRate = costRate;
        this.workshop = workshop;
    }

    static List<Route> eachServer(SystemDefinition system) {
        return IntStream.range(0, system.servers().size())
                .<Route>mapToObj(ToServer::new)
                .toList();
    }

    /** @param field where the branch is defined */
    public Route resolve(Branch branch, Traffic traffic, String field) {
        workshop.spend(1000);
        if (branch instanceof Branch.Leaf leaf) {
            return new ToServer(index.of(field + ".id", leaf.id()));
        }
        if (branch instanceof Basis.RoundRobin rotation) {
            return new InTurn(sequence(rotation, field));
        }
        if (branch instanceof Basis.Random split) {
            return random(split, traffic, field);
        }
        if (system.observe() == Observe.COUNTS) {
            throw new InvalidInputException(
                    field + ".type", "works only with sizes", "Use observe: sizes, or random or round-robin");
        }
        if (branch instanceof Basis.SizeIntervals split) {
            return intervals(split, traffic, field);
        }
        return new Shortest(system.servers().size());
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
        return RegularSequence.of(TurnCounts.of(shares(weights), valued));
    }

    private Route random(Basis.Random split, Traffic traffic, String field) {
        List<Branch> branches = branches(split.branches());
        List<Double> weights = split.weights();
        if (weights != null) {
            requireCount(field + ".weights", weights, branches.size(), "one for each server or branch, in their order");
        } else if (split.optimize() && costRate != null) {
            List<Route> outlines = outlines(branches, traffic, field);
            weights = new BestSplit(traffic, costRate, workshop, field + ".optimize")
                    .shares(outlines, (i, part) -> resolve(branches.get(i), part, branchField(field, i)));
        } else {
            weights = branches.stream().map(branch -> capacity(reach(branch))).toList();
        }
        List<Double> shares = shares(weights);
        return new RandomSplit(shares, resolveEach(branches, i -> traffic.part(shares.get(i)), field));
    }

    private Route intervals(Basis.SizeIntervals split, Traffic traffic, String field) {
        if (system.sizePerServer() == SizePerServer.INDEPENDENT) {
            throw new InvalidInputException(
                    field,
                    "size-intervals needs one size per job, but sizePerServer is independent",
                    "Use min-effort or random");
        }
        List<Branch> branches = branches(split.branches());
        List<Double> thresholds = split.thresholds();
        if (thresholds != null) {
            requireCount(
                    field + ".thresholds",
                    thresholds,
                    branches.size() - 1,
                    "one fewer than there are servers or branches");
        }
        List<Cut> cuts = thresholds == null
                ? EqualLoad.cuts(traffic, branches.stream().map(this::reach).toList(), workshop)
                : thresholds.stream().map(size -> new Cut(size + 0.0, 0)).toList();
        List<Route> routes = resolveEach(branches, i -> traffic.interval(cuts, i), field);
        return new SizeSplit(cuts, routes, split.switchRoles() ? identical(routes) : List.of());
    }

    /** The servers that are branches by themselves, in groups of two or more that are alike. */
    private List<List<Integer>> identical(List<Route> routes) {
        return routes.stream()
                .filter(ToServer.class::isInstance)
                .flatMap(route -> route.servers().boxed())
                .distinct()
                .collect(Collectors.groupingBy(system::likeness, LinkedHashMap::new, Collectors.toList()))
                .values()
                .stream()
                .filter(group -> group.size() > 1)
                .toList();
    }

    /** The branches as they are with all the traffic and nothing optimised. */
    private List<Route> outlines(List<Branch> branches, Traffic traffic, String field) {
        return new RouteResolver(system, valued, null, workshop).resolveEach(branches, i -> traffic, field);
    }

    private List<Route> resolveEach(List<Branch> branches, IntFunction<Traffic> traffic, String field) {
        return IntStream.range(0, branches.size())
                .mapToObj(i -> resolve(branches.get(i), traffic.apply(i), branchField(field, i)))
                .toList();
    }

    /** The known servers that a branch names. Unknown ones are reported when the branch is resolved. */
    private List<Integer> reach(Branch branch) {
        Stream<Integer> all = IntStream.range(0, system.servers().size()).boxed();
        Stream<Integer> servers = all;
        if (branch instanceof Branch.Leaf leaf) {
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

    private List<Branch> branches(@Nullable List<Branch> given) {
        return given != null
                ? given
                : system.servers().stream()
                        .<Branch>map(server -> new Branch.Leaf(server.id()))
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
