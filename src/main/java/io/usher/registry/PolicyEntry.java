package io.usher.registry;

import io.usher.model.policy.PolicyDefinition;
import io.usher.model.policy.TieBreak;
import io.usher.model.system.QueueKnowledge;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.BuildRequest;
import io.usher.policy.Policy;
import io.usher.policy.basis.StabilityCheck;
import io.usher.value.table.BuildContext;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * One type of policy in the registry: how it is built, and when Usher tries it without being asked.
 *
 * @param simulationBuilder builds it for a simulation, which may need less than the service does
 * @param variants the definitions of this type that are worth trying on a system; none if the type does not apply
 */
record PolicyEntry<D extends PolicyDefinition>(
        Class<D> type,
        Function<BuildRequest<D>, Policy> builder,
        Function<BuildRequest<D>, Policy> simulationBuilder,
        TriedBy triedBy,
        Function<SystemDefinition, List<D>> variants) {
    enum TriedBy {
        /** It could be the best policy. */
        COMPARE_AUTO_AND_FIT,
        /** It must be tuned before it is of use, which only these two do. */
        AUTO_AND_FIT,
        /** It is there to be compared with. */
        COMPARE
    }

    /** A policy that runs only where a user names it. */
    static <D extends PolicyDefinition> PolicyEntry<D> of(Class<D> type, Function<BuildRequest<D>, Policy> builder) {
        return new PolicyEntry<>(type, builder, builder, TriedBy.COMPARE, system -> List.of());
    }

    /** The same policy, tried with its default options on every system that it applies to. */
    PolicyEntry<D> tried(TriedBy commands, Function<TieBreak, D> withDefaults) {
        return triedAs(
                commands,
                system -> Stream.of(withDefaults.apply(system.policy().ties()))
                        .filter(definition -> !definition.requiresSizes() || system.observe() == QueueKnowledge.SIZES)
                        .toList());
    }

    /** The same policy, tried in the variants that a function chooses for each system. */
    PolicyEntry<D> triedAs(TriedBy commands, Function<SystemDefinition, List<D>> chosen) {
        return new PolicyEntry<>(type, builder, simulationBuilder, commands, chosen);
    }

    PolicyEntry<D> simulatedWith(Function<BuildRequest<D>, Policy> other) {
        return new PolicyEntry<>(type, builder, other, triedBy, variants);
    }

    Policy build(SystemDefinition system, boolean forSimulation, BuildContext context) {
        double load = system.statesTraffic() ? StabilityCheck.requireStable(system, context) : 0;
        return buildAt(system, load, forSimulation, context);
    }

    Policy buildAt(SystemDefinition system, double load, boolean forSimulation, BuildContext context) {
        return (forSimulation ? simulationBuilder : builder)
                .apply(new BuildRequest<>(system, type.cast(system.policy()), load, context));
    }
}
