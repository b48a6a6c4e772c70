package io.usher.policy.basis;

import static java.util.Objects.requireNonNull;

import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import io.usher.policy.Analysis;
import io.usher.value.table.BuildContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.hipparchus.analysis.polynomials.PolynomialFunction;
import org.hipparchus.analysis.polynomials.PolynomialFunctionLagrangeForm;
import org.hipparchus.analysis.solvers.BrentSolver;

/**
 * Finds the shares of a random split that give the least mean cost. Each branch's cost is convex in its share, so at
 * the optimum every branch in use has the same marginal cost, which bisection finds. It needs branches with no server
 * in common.
 */
final class OptimalRandomSplit {
    private static final int SAMPLES = 12;

    /** No branch is filled closer to its capacity than this, where cheap fees would otherwise fill it to the brim. */
    private static final double MARGIN = 1e-3;

    private final TrafficShare traffic;
    private final ToDoubleFunction<TrafficAllocation> costRate;
    private final BuildContext context;
    private final String field;

    OptimalRandomSplit(
            TrafficShare traffic, ToDoubleFunction<TrafficAllocation> costRate, BuildContext context, String field) {
        this.traffic = traffic;
        this.costRate = costRate;
        this.context = context;
        this.field = field;
    }

    /**
     * Weights for the branches.
     *
     * @param unoptimisedBranches the branches, good enough to tell their servers and capacities
     * @param resolver gives a branch as it would be with some of the traffic
     */
    List<Double> shares(
            List<RoutingTree> unoptimisedBranches, BiFunction<Integer, TrafficShare, RoutingTree> resolver) {
        long reached = unoptimisedBranches.stream()
                .mapToLong(tree -> tree.servers().distinct().count())
                .sum();
        if (reached
                > unoptimisedBranches.stream()
                        .flatMapToInt(RoutingTree::servers)
                        .distinct()
                        .count()) {
            throw new InvalidInputException(field, "needs branches with no server in common", "Give weights instead");
        }
        double[] limits = unoptimisedBranches.stream().mapToDouble(this::limit).toArray();
        double room = Arrays.stream(limits).sum();
        if (!StabilityCheck.stable(1 / room)
                || unoptimisedBranches.size() == 1
                || traffic.work().moments(context).rate() == 0) {
            return Arrays.stream(limits).boxed().toList();
        }
        double fill = 1 - Math.min(MARGIN, (1 - 1 / room) / 2);
        Map<Object, Curve> known = new HashMap<>();
        List<Curve> curves = new ArrayList<>();
        for (int i = 0; i < limits.length; i++) {
            int branch = i;
            Object kind = unoptimisedBranches.get(i) instanceof ServerNode leaf
                    ? traffic.system().equivalenceKey(leaf.server())
                    : i;
            curves.add(known.computeIfAbsent(
                    kind, unused -> curve(part -> resolver.apply(branch, part), limits[branch], fill)));
            context.progress().reached(0.9 * i / limits.length);
        }
        return equalizeMarginalCosts(curves);
    }

    /** The share at which a server of the branch would be full. */
    private double limit(RoutingTree tree) {
        Map<Integer, Analysis.ServerLoad> idle =
                allocation(tree, traffic.part(0)).loads(context);
        double limit = Limits.LARGEST;
        for (Map.Entry<Integer, Analysis.ServerLoad> server :
                allocation(tree, traffic).loads(context).entrySet()) {
            double dedicated = requireNonNull(idle.get(server.getKey())).load();
            limit = Math.min(
                    limit, (1 - dedicated) / Math.max(0, server.getValue().load() - dedicated));
        }
        return limit;
    }

    private TrafficAllocation allocation(RoutingTree tree, TrafficShare part) {
        TrafficAllocation allocation = new TrafficAllocation(traffic.system(), tree.servers());
        tree.allocate(part, allocation);
        return allocation;
    }

    /** Samples a branch's cost at Chebyshev points. With its pole divided out it is smooth, and for FCFS a parabola. */
    private Curve curve(Function<TrafficShare, RoutingTree> branch, double limit, double fill) {
        double span = Math.min(1, limit);
        double[] points = new double[SAMPLES];
        double[] values = new double[SAMPLES];
        for (int k = 0; k < SAMPLES; k++) {
            points[k] = (1 - Math.cos(Math.PI * (k + 0.5) / SAMPLES)) / 2;
            TrafficShare part = traffic.part(points[k] * span);
            double cost = context.withinAllowance(
                    Limits.BUILD_STEPS, () -> costRate.applyAsDouble(allocation(branch.apply(part), part)));
            if (!Double.isFinite(cost)) {
                throw new InvalidInputException(
                        field,
                        "has nothing to go by: every split has an infinite mean cost",
                        "Give weights, or leave both out");
            }
            values[k] = cost * (1 - points[k] * span / limit);
        }
        PolynomialFunction smooth =
                new PolynomialFunction(new PolynomialFunctionLagrangeForm(points, values).getCoefficients());
        return new Curve(smooth, smooth.polynomialDerivative(), span, limit, Math.min(1, limit * fill));
    }

    /** Bisects on the common marginal cost. Blending the two last answers settles branches whose cost is linear. */
    private static List<Double> equalizeMarginalCosts(List<Curve> curves) {
        double low =
                curves.stream().mapToDouble(curve -> curve.marginal(0)).min().orElseThrow();
        double high = curves.stream()
                .mapToDouble(curve -> curve.marginal(curve.most()))
                .max()
                .orElseThrow();
        double[] under = new double[curves.size()];
        double[] over = curves.stream().mapToDouble(Curve::most).toArray();
        // Marginal costs that differ only by the fit's rounding are equal.
        for (int step = 0; step < 200 && high - low > 1e-7 * Math.abs(high); step++) {
            double price = (low + high) / 2;
            double[] shares =
                    curves.stream().mapToDouble(curve -> curve.shareAt(price)).toArray();
            if (Arrays.stream(shares).sum() < 1) {
                low = price;
                under = shares;
            } else {
                high = price;
                over = shares;
            }
        }
        double missing = 1 - Arrays.stream(under).sum();
        double blend = missing / (Arrays.stream(over).sum() - 1 + missing);
        List<Double> shares = new ArrayList<>();
        for (int i = 0; i < under.length; i++) {
            shares.add(under[i] + blend * (over[i] - under[i]));
        }
        return shares;
    }

    /** cost(share) = smooth(share/span)/(1 − share/limit), for shares up to {@code most}. */
    private record Curve(PolynomialFunction smooth, PolynomialFunction slope, double span, double limit, double most) {
        double marginal(double share) {
            double spare = 1 - share / limit;
            return slope.value(share / span) / (span * spare) + smooth.value(share / span) / (limit * spare * spare);
        }

        double shareAt(double price) {
            if (marginal(0) >= price) {
                return 0;
            }
            return marginal(most) <= price
                    ? most
                    : new BrentSolver(1e-13, 1e-15, 0).solve(1000, share -> marginal(share) - price, 0, most);
        }
    }
}
