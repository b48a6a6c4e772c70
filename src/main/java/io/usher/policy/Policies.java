package io.usher.policy;

import io.usher.model.Basis;
import io.usher.model.InvalidInputException;
import io.usher.model.Observe;
import io.usher.model.PolicyDefinition;
import io.usher.model.SystemDefinition;
import io.usher.model.Ties;
import io.usher.policy.basis.Loads;
import io.usher.policy.fpi.BasisPolicies;
import io.usher.policy.optimal.OptimalCounts;
import io.usher.policy.optimal.OptimalSizes;
import io.usher.policy.ranked.Ranked;
import io.usher.policy.rule.PlainRules;
import io.usher.value.Workshop;

/** The registry: builds the policy that a system's definition names. */
public final class Policies {
    private Policies() {}

    /**
     * For {@code auto}, which takes a simulation to choose, this is the rule that stands in meanwhile.
     *
     * @throws InvalidInputException if the system is unstable, or the policy does not apply to it
     */
    public static Policy build(SystemDefinition system, Workshop workshop) {
        double load = Loads.requireStable(system, workshop);
        PolicyDefinition definition = system.policy();
        if (definition instanceof PolicyDefinition.Auto) {
            return standby(system, workshop);
        }
        if (definition instanceof PolicyDefinition.Ranked ranked) {
            return Ranked.build(system, ranked, Analysis.ofLoad(load));
        }
        if (definition instanceof PolicyDefinition.Fpi fpi) {
            return BasisPolicies.improved(system, fpi, workshop);
        }
        if (definition instanceof PolicyDefinition.Optimal optimal) {
            return system.observe() == Observe.COUNTS
                    ? OptimalCounts.build(system, optimal, Analysis.ofLoad(load), workshop)
                    : OptimalSizes.build(system, optimal, Analysis.ofLoad(load), workshop);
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

    /** A plain rule that needs no tables and is sound for the system. */
    public static PolicyDefinition standbyRule(SystemDefinition system) {
        Ties ties = system.policy().ties();
        return system.observe() == Observe.SIZES && system.allFcfs()
                ? new PolicyDefinition.Lwl(ties)
                : new PolicyDefinition.Sed(ties);
    }

    public static Policy standby(SystemDefinition system, Workshop workshop) {
        double load = system.statesTraffic() ? Loads.requireStable(system, workshop) : 0;
        return PlainRules.build(system.withPolicy(standbyRule(system)), Analysis.ofLoad(load));
    }
}
