package io.usher.policy.fpi;

import io.usher.model.distribution.Correlation;
import io.usher.model.distribution.FiniteDistribution;
import io.usher.model.policy.Basis;
import io.usher.model.policy.PolicyDefinition;
import io.usher.model.state.QueueDetail;
import io.usher.model.state.RequiredState;
import io.usher.model.system.QueueKnowledge;
import io.usher.model.system.SystemDefinition;
import io.usher.model.traffic.ArrivalProcess;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import io.usher.policy.Analysis;
import io.usher.policy.BookedJobAllocator;
import io.usher.policy.BuildRequest;
import io.usher.policy.Policy;
import io.usher.policy.Scorer;
import io.usher.policy.basis.RoutingTree;
import io.usher.policy.basis.RoutingTreeBuilder;
import io.usher.policy.basis.StabilityCheck;
import io.usher.policy.basis.StaticRoutingScorer;
import io.usher.policy.basis.TrafficAllocation;
import io.usher.policy.basis.TrafficShare;
import io.usher.value.table.BuildContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** The policies that rest on the queues' value functions: fpi, a basis as it is, and myopic. */
public final class BasisPolicies {
    /** A basis followed as it is needs tables only for its analysis, which is worth a few seconds at most. */
    private static final double ANALYSIS_STEPS = 5e9;

    private final SystemDefinition system;
    private final BuildContext context;
    private final RoutingTree tree;
    private final TrafficAllocation allocation;
    private final Analysis loads;

    private BasisPolicies(SystemDefinition system, Basis basis, boolean improved, BuildContext context) {
        this.system = system;
        this.context = context;
        String field = improved ? "policy.basis" : "policy";
        tree = new RoutingTreeBuilder(
                        system,
                        improved,
                        part -> value(system, part, null, context).means().cost(),
                        context)
                .resolve(basis, TrafficShare.all(system), field);
        allocation = TrafficAllocation.of(system, tree);
        loads = StabilityCheck.underBasis(system, field, tree, allocation, context);
    }

    private static SystemValueFunction value(
            SystemDefinition system,
            TrafficAllocation allocation,
            @Nullable Double linearBeyond,
            BuildContext context) {
        if (system.arrivals() instanceof ArrivalProcess.Booked && !allocation.booked()) {
            throw new InvalidInputException(
                    "policy",
                    "booked arrivals have value functions only when each server takes its own job",
                    "Use fpi on plain round-robin");
        }
        return new SystemValueFunction(system, allocation, solver(system, linearBeyond, context), context);
    }

    private static QueueSolver solver(SystemDefinition system, @Nullable Double linearBeyond, BuildContext context) {
        return system.observe() == QueueKnowledge.COUNTS
                ? new CountAwareQueueSolver(system, context)
                : new SizeAwareQueueSolver(system, linearBeyond, context);
    }

    /** One step of policy iteration on the basis. */
    public static Policy improved(BuildRequest<PolicyDefinition.Fpi> request, Basis definition) {
        SystemDefinition system = request.system();
        PolicyDefinition.Fpi fpi = request.definition();
        BuildContext context = request.context();
        BasisPolicies basis = new BasisPolicies(system, definition, true, context);
        SystemValueFunction valueFunction = value(system, basis.allocation, fpi.linearBeyond(), context);
        double steps = requireQuick(valueFunction.coupledGroups());
        return new Policy(
                "fpi(" + definition.typeName() + ")",
                fpi.ties(),
                valueFunction.needs(),
                basis.analysis("basis", valueFunction),
                valueFunction.tables(),
                random -> new FpiScorer(system, valueFunction),
                basis.allocation.booked() ? new BookedJobAllocator(system, valueFunction.independentValues()) : null,
                basis::staticScorer,
                steps);
    }

    /** The basis as it is. */
    public static Policy followed(BuildRequest<? extends Basis> request) {
        Basis definition = request.definition();
        BasisPolicies basis = new BasisPolicies(request.system(), definition, false, request.context());
        return basis.allocation.swaps().isEmpty() ? basis.fixed(definition) : basis.switching(definition);
    }

    /**
     * The basis for a simulation. One whose shares are fixed is followed whatever loads it gives, so that the
     * simulation can show an overload.
     */
    public static Policy forSimulation(BuildRequest<? extends Basis> request) {
        Basis basis = request.definition();
        boolean fixedShares = basis instanceof Basis.RoundRobin
                || (basis instanceof Basis.Random split && !split.optimize() && split.branches() == null);
        if (!fixedShares) {
            return followed(request);
        }
        SystemDefinition system = request.system();
        RoutingTree tree = new RoutingTreeBuilder(system, false, part -> 0, request.context())
                .resolve(basis, TrafficShare.all(system), "policy");
        return request.policy(
                tree.needsSize(),
                QueueDetail.NOTHING,
                random -> new StaticRoutingScorer(tree, system.servers().size(), random));
    }

    /** The cost of each action if no other job ever came, which is policy iteration with no arrivals. */
    public static Policy myopic(BuildRequest<PolicyDefinition.Myopic> request) {
        SystemDefinition system = request.system();
        BuildContext context = request.context();
        SystemValueFunction valueFunction =
                new SystemValueFunction(system, TrafficAllocation.idle(system), solver(system, null, context), context);
        return new Policy(
                "myopic",
                system.policy().ties(),
                valueFunction.needs(),
                Analysis.ofLoad(request.load()),
                List.of(),
                random -> {
                    // A plain rule gives scores alone.
                    Scorer solved = new FpiScorer(system, valueFunction);
                    return (job, queues, costs) -> solved.score(job, queues, costs);
                });
    }

    private Policy fixed(Basis definition) {
        RequiredState needs = RequiredState.ofEach(system, tree.needsSize(), QueueDetail.NOTHING);
        Policy policy =
                new Policy(definition.typeName(), definition.ties(), needs, loads, List.of(), this::staticScorer);
        if (definition instanceof Basis.MinEffort) {
            Scorer byServiceTime = (job, queues, costs) -> Arrays.setAll(costs, job::serviceTime);
            policy = new Policy(policy.name(), policy.ties(), needs, loads, List.of(), random -> byServiceTime);
            if (tiesOnServiceTime()) {
                return policy.with(loads.withNote(
                        "Service times can tie, so the means depend on ties. The loads assume an even split."));
            }
        }
        try {
            return policy.with(context.withinAllowance(
                    ANALYSIS_STEPS, () -> analysis("policy", value(system, allocation, null, context))));
        } catch (InvalidInputException noTheory) {
            return policy.with(loads.withNote("The means are left out: " + noTheory.reason() + "."));
        }
    }

    private boolean tiesOnServiceTime() {
        return system.sources().stream().anyMatch(source -> {
            double fastest =
                    system.servers().stream().mapToDouble(source::speedAt).max().orElseThrow();
            return system.sizePerServer() == Correlation.SAME
                    ? system.servers().stream()
                                    .filter(server -> source.speedAt(server) == fastest)
                                    .count()
                            > 1
                    : source.size() instanceof FiniteDistribution;
        });
    }

    private Policy switching(Basis definition) {
        SystemValueFunction valueFunction = value(system, allocation, null, context);
        List<CoupledGroup> swaps = valueFunction.coupledGroups().stream()
                .filter(coupledGroup -> coupledGroup.sequence().isEmpty())
                .toList();
        requireQuick(swaps);
        List<QueueDetail> details =
                new ArrayList<>(Collections.nCopies(system.servers().size(), QueueDetail.NOTHING));
        List<QueueDetail> needsValues = valueFunction.needs().queues();
        swaps.forEach(
                coupledGroup -> coupledGroup.servers().forEach(server -> details.set(server, needsValues.get(server))));
        return new Policy(
                definition.typeName(),
                definition.ties(),
                new RequiredState(true, details),
                analysis("basis", valueFunction),
                valueFunction.tables(),
                random -> new RoleSwitchingBasisScorer(staticScorer(random), swaps, details.size()));
    }

    private Scorer staticScorer(RandomGenerator random) {
        return new StaticRoutingScorer(tree, system.servers().size(), random);
    }

    private Analysis analysis(String subject, SystemValueFunction valueFunction) {
        Analysis analysis = loads.withMeans(subject, valueFunction.means());
        if (!allocation.swaps().isEmpty()) {
            analysis =
                    analysis.withNote("The means are those with fixed roles. Switching them can only lower the cost.");
        }
        return system.observe() == QueueKnowledge.SIZES
                        && system.servers().stream().anyMatch(server -> server.workers() > 1)
                ? analysis.withNote("The means are approximate for servers with several workers.")
                : analysis;
    }

    /** Returns the steps of one decision. */
    private static double requireQuick(List<CoupledGroup> coupledGroups) {
        double steps = coupledGroups.stream()
                .flatMap(coupledGroup -> coupledGroup.problems().stream())
                .mapToDouble(RoleAssignmentProblem::steps)
                .sum();
        if (steps > Math.pow(Limits.ASSIGNED_SERVERS + 1, 3)) {
            throw new InvalidInputException(
                    "policy",
                    "would take too long over each decision: past " + Limits.ASSIGNED_SERVERS
                            + " servers, only FCFS servers of one or two kinds, with sizes, can swap roles",
                    "Use a random basis, or several smaller rotations as its branches");
        }
        return steps;
    }
}
