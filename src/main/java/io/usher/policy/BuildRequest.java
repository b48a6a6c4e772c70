package io.usher.policy;

import io.usher.model.policy.PolicyDefinition;
import io.usher.model.state.QueueDetail;
import io.usher.model.state.RequiredState;
import io.usher.model.system.SystemDefinition;
import io.usher.value.table.BuildContext;
import java.util.List;
import java.util.function.Function;
import java.util.random.RandomGenerator;

/**
 * All that a policy is built from.
 *
 * @param definition the system's policy, as its own type
 * @param load the work that arrives over the capacity, which is known to be below 1
 */
public record BuildRequest<D extends PolicyDefinition>(
        SystemDefinition system, D definition, double load, BuildContext context) {
    /**
     * The policy for a scorer that has no tables to show.
     *
     * @param needsSize whether the scorer reads the new job's size or service times
     * @param detail the most that it reads of any queue
     * @param scorers makes a scorer for one stream of jobs
     */
    public Policy policy(boolean needsSize, QueueDetail detail, Function<RandomGenerator, Scorer> scorers) {
        return new Policy(
                definition.typeName(),
                definition.ties(),
                RequiredState.ofEach(system, needsSize, detail),
                Analysis.ofLoad(load),
                List.of(),
                scorers);
    }
}
