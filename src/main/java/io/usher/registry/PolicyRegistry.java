package io.usher.registry;

import static io.usher.registry.PolicyEntry.TriedBy.AUTO_AND_FIT;
import static io.usher.registry.PolicyEntry.TriedBy.COMPARE;
import static io.usher.registry.PolicyEntry.TriedBy.COMPARE_AUTO_AND_FIT;

import io.usher.model.policy.Basis;
import io.usher.model.policy.PolicyDefinition;
import io.usher.model.system.QueueKnowledge;
import io.usher.model.system.SystemDefinition;
import io.usher.model.validation.InvalidInputException;
import io.usher.policy.Analysis;
import io.usher.policy.Policy;
import io.usher.policy.fpi.BasisPolicies;
import io.usher.policy.optimal.CountBoxPolicies;
import io.usher.policy.optimal.OptimalSizePolicy;
import io.usher.policy.ranked.SortedBacklogPolicy;
import io.usher.policy.rule.PlainRules;
import io.usher.simulation.selection.AutoPolicy;
import io.usher.simulation.selection.CandidateSource;
import io.usher.value.table.BuildContext;
import java.util.List;
import java.util.Optional;

/** Lists every type of policy, and builds the one that a system names. */
public final class PolicyRegistry {
    /** The registry as auto and fit use it. It is handed to them, since they lie below it. */
    public static final CandidateSource CANDIDATES =
            new CandidateSource(system -> variantsExcept(COMPARE, system), PolicyRegistry::build);

    /** The simplest come first, since auto and fit take the first of several that do equally well. */
    static final List<PolicyEntry<?>> ENTRIES = List.of(
            PolicyEntry.of(PolicyDefinition.Jsq.class, PlainRules::shortestQueue)
                    .tried(COMPARE_AUTO_AND_FIT, PolicyDefinition.Jsq::new),
            PolicyEntry.of(PolicyDefinition.Sed.class, PlainRules::shortestExpectedDelay)
                    .tried(COMPARE_AUTO_AND_FIT, PolicyDefinition.Sed::new),
            PolicyEntry.of(PolicyDefinition.Lwl.class, PlainRules::leastWorkLeft)
                    .tried(COMPARE_AUTO_AND_FIT, PolicyDefinition.Lwl::new),
            PolicyEntry.of(PolicyDefinition.Myopic.class, BasisPolicies::myopic)
                    .tried(COMPARE_AUTO_AND_FIT, PolicyDefinition.Myopic::new),
            PolicyEntry.of(
                            PolicyDefinition.Fpi.class,
                            request -> request.definition().basis() instanceof Basis basis
                                    ? BasisPolicies.improved(request, basis)
                                    : CountBoxPolicies.improved(request))
                    .triedAs(COMPARE_AUTO_AND_FIT, PolicyVariants::fpi),
            PolicyEntry.of(PolicyDefinition.Ranked.class, SortedBacklogPolicy::build)
                    .triedAs(AUTO_AND_FIT, PolicyVariants::ranked),
            PolicyEntry.of(
                            PolicyDefinition.Optimal.class,
                            request -> request.system().observe() == QueueKnowledge.COUNTS
                                    ? CountBoxPolicies.optimal(request)
                                    : OptimalSizePolicy.build(request))
                    .triedAs(COMPARE_AUTO_AND_FIT, PolicyVariants::optimal),
            PolicyEntry.of(PolicyDefinition.P2c.class, PlainRules::powerOfTwoChoices)
                    .tried(COMPARE, PolicyDefinition.P2c::new),
            basis(Basis.RoundRobin.class).tried(COMPARE, ties -> new Basis.RoundRobin(null, null, ties)),
            basis(Basis.Random.class).tried(COMPARE, ties -> new Basis.Random(null, null, null, ties)),
            basis(Basis.SizeIntervals.class),
            basis(Basis.MinEffort.class).triedAs(COMPARE, PolicyVariants::minEffort),
            PolicyEntry.of(PolicyDefinition.Auto.class, request -> AutoPolicy.build(request, CANDIDATES))
                    .triedAs(COMPARE, PolicyVariants::auto));

    private PolicyRegistry() {}

    private static <B extends Basis> PolicyEntry<B> basis(Class<B> type) {
        return PolicyEntry.of(type, BasisPolicies::followed).simulatedWith(BasisPolicies::forSimulation);
    }

    /**
     * Builds the system's policy, whatever its type. That can take a minute, so no request thread does it. A system
     * that leaves its traffic to be learned gets its standby rule.
     *
     * @throws InvalidInputException if the system is unstable, or the policy does not apply to it
     */
    public static Policy build(SystemDefinition system, BuildContext context) {
        if (!system.statesTraffic()) {
            return standby(system)
                    .with(
                            Analysis.ofLoad(0)
                                    .withNote(
                                            "The traffic is learned from tracked jobs. The system's state has the estimates and the policy for them."));
        }
        return entry(system).build(system, false, context);
    }

    /** The same for a simulation, which needs no analysis and can show what a basis that overloads a server does. */
    public static Policy buildForSimulation(SystemDefinition system, BuildContext context) {
        return entry(system).build(system, true, context);
    }

    /** A plain rule that is sound for the system, and is built at once. */
    public static Policy standby(SystemDefinition system) {
        SystemDefinition plain = system.withPolicy(PlainRules.standby(system));
        return entry(plain).build(plain, false, new BuildContext());
    }

    /** A plain rule that stands in whatever the load, as when too few servers have been discovered for the traffic. */
    public static Policy standIn(SystemDefinition system, String reason) {
        SystemDefinition plain = system.withPolicy(PlainRules.standby(system));
        return entry(plain).buildAt(plain, 0, false, new BuildContext()).asFallback(reason);
    }

    /** The rule that decides while auto is choosing. Other policies have none. */
    public static Optional<Policy> interim(SystemDefinition system) {
        try {
            return system.policy() instanceof PolicyDefinition.Auto
                    ? Optional.of(standby(system).asFallback("auto is still choosing a policy."))
                    : Optional.empty();
        } catch (InvalidInputException unusable) {
            // The build fails in the same way, and reports it.
            return Optional.empty();
        }
    }

    /** What compare runs on this system by default. Some may still turn out not to apply. */
    public static List<PolicyDefinition> comparedOn(SystemDefinition system) {
        return variantsExcept(AUTO_AND_FIT, system);
    }

    private static List<PolicyDefinition> variantsExcept(PolicyEntry.TriedBy leftOut, SystemDefinition system) {
        return ENTRIES.stream()
                .filter(entry -> entry.triedBy() != leftOut)
                .<PolicyDefinition>flatMap(entry -> entry.variants().apply(system).stream())
                .toList();
    }

    private static PolicyEntry<?> entry(SystemDefinition system) {
        return ENTRIES.stream()
                .filter(entry -> entry.type().isInstance(system.policy()))
                .findFirst()
                .orElseThrow(() ->
                        new IllegalStateException(system.policy().typeName() + " has no entry in PolicyRegistry"));
    }
}
