package io.usher.simulation.selection;

import io.usher.model.policy.PolicyDefinition;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.Policy;
import io.usher.value.table.BuildContext;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * The policies that a selection may choose from.
 *
 * @param definitions those that could be the best for a system, the simplest first
 * @param builder builds the policy that a system names
 */
public record CandidateSource(
        Function<SystemDefinition, List<PolicyDefinition>> definitions,
        BiFunction<SystemDefinition, BuildContext, Policy> builder) {
    Policy build(SystemDefinition system, PolicyDefinition definition, BuildContext context) {
        return builder.apply(system.withPolicy(definition), context);
    }
}
