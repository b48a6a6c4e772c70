package io.usher.policy.fpi;

import io.usher.model.Arrivals;
import io.usher.model.Basis;
import io.usher.model.Detail;
import io.usher.model.InvalidInputException;
import io.usher.model.Limits;
import io.usher.model.Needs;
import io.usher.model.Observe;
import io.usher.model.PolicyDefinition;
import io.usher.model.SizePerServer;
import io.usher.model.SystemDefinition;
import io.usher.model.distribution.Atomic;
import io.usher.policy.Analysis;
import io.usher.policy.Policy;
import io.usher.policy.Rescheduler;
import io.usher.policy.Scorer;
import io.usher.policy.basis.Layout;
import io.usher.policy.basis.Line;
import io.usher.policy.basis.Loads;
import io.usher.policy.basis.Route;
import io.usher.policy.basis.RouteResolver;
import io.usher.policy.basis.Traffic;
import io.usher.value.Workshop;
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
    private final Workshop workshop;
    private final Route route;
    private final Layout layout;
    private final Analysis loads;

    private BasisPolicies(SystemDefinition system, Basis basis, boolean improved, Workshop workshop) {
        this.system = system;
        this.workshop = workshop;
        String field = improved ? "policy.basis" : "policy";
        route = new RouteResolver(
                        system,
                        improved,
                        part -> value(system, part, null, workshop).means().cost(),
                        workshop)
                .resolve(basis, Traffic.all(system), field);
        layout = Layout.of(system, route);
        loads = Loads.underBasis(system, field, route, layout, workshop);
    }

    private static Valuation value(
            SystemDefinition system, Layout layout, @Nullable Double linearBeyond, Workshop workshop) {
        if (system.arrivals() instanceof Arrivals.Booked && !layout.booked()) {
            throw new InvalidInputException(
                    "policy",
                    "booked arrivals have value functions only when each server takes its own job",
                    "Use fpi on plain round-robin");
        }
        return new Valuation(system, layout, pricing(system, linearBeyond, workshop), workshop);
    }

    private static Pricing pricing(SystemDefinition system, @Nullable Double linearBeyond, Workshop workshop) {
        return system.observe() == Observe.COUNTS
                ? new CountPricing(system, workshop)
                : new SizePricing(system, linearBeyond, workshop);
    }

    /** One step of policy iteration on the basis. */
    public static Policy improved(SystemDefinition system, PolicyDefinition.Fpi fpi, Workshop workshop) {
        BasisPolicies basis = new BasisPolicies(system, fpi.basis(), true, workshop);
        Valuation valuation = value(system, basis.layout, fpi.linearBeyond(), workshop);
        requireQuick(valuation.blocks());
        return new Policy(
                "fpi(" + fpi.basis().typeName() + ")",
                fpi.ties(),
                valuation.needs(),
                basis.analysis("basis", valuation),
                valuation.tables(),
                random -> new FpiScorer(system, valuation),
                basis.layout.booked() ? new Rescheduler(system, valuation.lonerValues()) : null);
    }

    /** The basis as it is. */
    public static Policy followed(SystemDefinition system, Basis definition, Workshop workshop) {
        BasisPolicies basis = new BasisPolicies(system, definition, false, workshop);
        return basis.layout.swaps().isEmpty() ? basis.fixed(definition) : basis.switching(definition);
    }

    /** A basis that needs no value function to be laid out, followed whatever loads it gives. */
    public static Policy unanalysed(SystemDefinition system, Basis basis, Workshop workshop) {
        Route route =
                new RouteResolver(system, false, part -> 0, workshop).resolve(basis, Traffic.all(system), "policy");
        return new Policy(
                basis.typeName(),
                basis.ties(),
                Needs.ofEach(system, route.needsSize(), Detail.NOTHING),
                Analysis.ofLoad(Loads.requireStable(system, workshop)),
                List.of(),
                random -> new Line(route, system.servers().size(), random));
    }

    /** The cost of each action if no other job ever came, which is policy iteration with no arrivals. */
    public static Policy myopic(SystemDefinition system, Analysis analysis, Workshop workshop) {
        Valuation valuation = new Valuation(system, Layout.idle(system), pricing(system, null, workshop), workshop);
        return new Policy("myopic", system.policy().ties(), valuation.needs(), analysis, List.of(), random -> {
            // A plain rule gives scores alone.
            Scorer priced = new FpiScorer(system, valuation);
            return (job, queues, costs) -> priced.score(job, queues, costs);
        });
    }

    private Policy fixed(Basis definition) {
        Needs needs = Needs.ofEach(system, route.needsSize(), Detail.NOTHING);
        Policy policy = new Policy(definition.typeName(), definition.ties(), needs, loads, List.of(), this::line);
        if (definition instanceof Basis.MinEffort) {
            Scorer byServiceTime = (job, queues, costs) -> Arrays.setAll(costs, job::serviceTime);
            policy = new Policy(policy.name(), policy.ties(), needs, loads, List.of(), random -> byServiceTime);
            if (tiesOnServiceTime()) {
                return policy.with(loads.withNote(
                        "Service times can tie, so the means depend on ties. The loads assume an even split."));
            }
        }
        try {
            return policy.with(
                    workshop.aside(ANALYSIS_STEPS, () -> analysis("policy", value(system, layout, null, workshop))));
        } catch (InvalidInputException noTheory) {
            return policy.with(loads.withNote("The means are left out: " + noTheory.reason() + "."));
        }
    }

    private boolean tiesOnServiceTime() {
        return system.sources().stream().anyMatch(source -> {
            double fastest =
                    system.servers().stream().mapToDouble(source::speedAt).max().orElseThrow();
            return system.sizePerServer() == SizePerServer.SAME
                    ? system.servers().stream()
                                    .filter(server -> source.speedAt(server) == fastest)
                                    .count()
                            > 1
                    : source.size() instanceof Atomic;
        });
    }

    private Policy switching(Basis definition) {
        Valuation valuation = value(system, layout, null, workshop);
        List<BlockPlan> swaps = valuation.blocks().stream()
                .filter(block -> block.sequence().isEmpty())
                .toList();
        requireQuick(swaps);
        List<Detail> details =
                new ArrayList<>(Collections.nCopies(system.servers().size(), Detail.NOTHING));
        List<Detail> valued = valuation.needs().queues();
        swaps.forEach(block -> block.servers().forEach(server -> details.set(server, valued.get(server))));
        return new Policy(
                definition.typeName(),
                definition.ties(),
                new Needs(true, details),
                analysis("basis", valuation),
                valuation.tables(),
                random -> new RoleSwitch(line(random), swaps, details.size()));
    }

    private Scorer line(RandomGenerator random) {
        return new Line(route, system.servers().size(), random);
    }

    private Analysis analysis(String subject, Valuation valuation) {
        Analysis analysis = loads.withMeans(subject, valuation.means());
        if (!layout.swaps().isEmpty()) {
            analysis =
                    analysis.withNote("The means are those with fixed roles. Switching them can only lower the cost.");
        }
        return system.observe() == Observe.SIZES && system.servers().stream().anyMatch(server -> server.workers() > 1)
                ? analysis.withNote("The means are approximate for servers with several workers.")
                : analysis;
    }

    private static void requireQuick(List<BlockPlan> blocks) {
        double steps = blocks.stream()
                .flatMap(block -> block.castings().stream())
                .mapToDouble(Casting::steps)
                .sum();
        if (steps > Math.pow(Limits.ASSIGNED_SERVERS + 1, 3)) {
            throw new InvalidInputException(
                    "policy",
                    "would take too long over each decision: past " + Limits.ASSIGNED_SERVERS
                            + " servers, only identical FCFS servers with sizes can swap roles",
                    "Use a random basis, or several smaller rotations as its branches");
        }
    }
}
