package io.usher.simulation.selection;

import io.usher.model.policy.PolicyDefinition;
import io.usher.simulation.engine.JobStatistics;
import io.usher.simulation.engine.RelativeChange;
import io.usher.value.table.PrecomputedTable;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A policy that was chosen by simulation, with the evidence.
 *
 * @param baseline the least-connections rule that the changes are against
 * @param candidates best first, on jobs that none was tuned on
 * @param drift by a change in the traffic, how the chosen policy does then
 */
public record SelectionResult(
        PolicyDefinition policy, String baseline, List<Candidate> candidates, Map<String, RelativeChange> drift)
        implements PrecomputedTable {
    /**
     * @param change null if its queues grew without end
     * @param passedOver why it was not chosen, if it looks better than the one that was
     */
    public record Candidate(
            String policy,
            @Nullable JobStatistics figures,
            @Nullable RelativeChange change,
            boolean chosen,
            @Nullable String passedOver) {}

    public Candidate chosen() {
        return candidates.stream().filter(Candidate::chosen).findFirst().orElseThrow();
    }

    @Override
    public long bytes() {
        return 40_000;
    }
}
