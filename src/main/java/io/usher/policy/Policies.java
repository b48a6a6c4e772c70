package io.usher.policy;

import io.usher.model.Arrivals;
import io.usher.model.Basis;
import io.usher.model.InvalidInputException;
import io.usher.model.Observe;
import io.usher.model.PolicyDefinition;
import io.usher.model.SystemDefinition;
import io.usher.model.Ties;
import io.usher.policy.basis.Loads;
import io.usher.policy.fpi.BasisPolicies;
import io.usher.policy.optimal.OptimalCounts;
import io.usher.policy.rule.PlainRules;
import io.usher.value.Workshop;
import java.util.ArrayList;
import java.util.List;

/** The registry: builds the policy that a system's definition names. */
public final class Policies {
    private Policies() {}

    /** @throws InvalidInputException if the system is unstable, or the policy does not apply to it */
    public static Policy build(SystemDefinition system, Workshop workshop) {
        double load = Loads.requireStable(system, workshop);
        PolicyDefinition definition = system.policy();
        if (definition instanceof PolicyDefinition.Auto) {
            return auto(system, workshop);
        }
        if (definition instanceof PolicyDefinition.Fpi fpi) {
            return BasisPolicies.improved(system, fpi, workshop);
        }
        if (definition instanceof PolicyDefinition.Optimal optimal) {
            return OptimalCounts.build(system, optimal, Analysis.ofLoad(load), workshop);
        }
        if (definition instanceof Basis basis) {
            return BasisPolicies.followed(system, basis, workshop);
        }
        if (definition instanceof PolicyDefinition.Myopic) {
            return BasisPolicies.myopic(system, Analysis.ofLoad(load), workshop);
        }
        return PlainRules.build(system, Analysis.ofLoad(load));
    }

    /** For a simulation, which needs no analysis of a fixed basis and can show what an overloading one does. */
    public static Policy buildForTrial(SystemDefinition system, Workshop workshop) {
        boolean fixed = system.policy() instanceof Basis.RoundRobin
                || (system.policy() instanceof Basis.Random random && !random.optimize() && random.branches() == null);
        return fixed ? BasisPolicies.unanalysed(system, (Basis) system.policy(), workshop) : build(system, workshop);
    }

    /** One policy-iteration step from a static basis if there is one that applies, and otherwise a plain rule. */
    private static Policy auto(SystemDefinition system, Workshop workshop) {
        Ties ties = system.policy().ties();
        List<Basis> bases = system.workVariesByServer()
                ? List.of(new Basis.MinEffort(null), Basis.Random.BY_CAPACITY)
                : List.of(
                        system.arrivals() instanceof Arrivals.Booked
                                ? Basis.RoundRobin.PLAIN
                                : Basis.Random.BY_CAPACITY);
        List<String> refusals = new ArrayList<>();
        for (Basis basis : bases) {
            try {
                return chosen(system.withPolicy(new PolicyDefinition.Fpi(basis, null, ties)), refusals, workshop);
            } catch (InvalidInputException refusal) {
                refusals.add("fpi(" + basis.typeName() + ") does not apply: " + refusal.reason() + ".");
            }
        }
        PolicyDefinition rule =
                system.observe() == Observe.SIZES ? new PolicyDefinition.Lwl(ties) : new PolicyDefinition.Sed(ties);
        return chosen(system.withPolicy(rule), refusals, workshop);
    }

    private static Policy chosen(SystemDefinition system, List<String> notes, Workshop workshop) {
        Policy policy = build(system, workshop);
        Analysis analysis = policy.analysis().withChoice(system.policy());
        for (String note : notes) {
            analysis = analysis.withNote(note);
        }
        return policy.with(analysis);
    }
}
