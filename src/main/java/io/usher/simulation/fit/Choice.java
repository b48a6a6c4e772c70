package io.usher.simulation.fit;

import io.usher.model.PolicyDefinition;
import io.usher.simulation.Change;
import io.usher.simulation.engine.Figures;
import io.usher.value.Table;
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
public record Choice(PolicyDefinition policy, String baseline, List<Candidate> candidates, Map<String, Change> drift)
        implements Table {
    /**
     * @param change null if its queues grew without end
     * @param passedOver why it was not chosen, if it looks better than the one that was
     */
    public record Candidate(
            String policy,
            @Nullable Figures figures,
            @Nullable Change change,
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
