package io.usher.simulation.fit;

import io.usher.model.PolicyDefinition;
import io.usher.model.SystemDefinition;
import io.usher.policy.Policies;
import io.usher.policy.Policy;
import io.usher.simulation.Lineup;
import io.usher.simulation.engine.Experiment;
import io.usher.simulation.engine.Figures;
import io.usher.simulation.engine.Outcome;
import io.usher.simulation.engine.Simulation;
import io.usher.simulation.workload.Workload;
import io.usher.value.Workshop;
import java.util.List;

/**
 * Jobs to tune on or to validate on.
 *
 * @param system what the policies are told of these jobs
 * @param workloads the jobs themselves, then any variations that count half as much each
 * @param sizeNoise the error of the size estimates that the policies get
 */
record Sample(SystemDefinition system, List<Workload> workloads, double sizeNoise) {

    Policy build(PolicyDefinition definition, Workshop workshop) {
        return Policies.build(system.withPolicy(definition), workshop);
    }

    Policy leastConnections(Workshop workshop) {
        return build(Lineup.leastConnections(system), workshop);
    }

    /** One outcome for each workload. */
    List<Outcome> run(Policy policy, int batches, Workshop workshop) {
        return workloads.stream()
                .map(workload -> run(policy, workload, sizeNoise, batches, workshop))
                .toList();
    }

    Outcome run(Policy policy, Workload workload, double noise, int batches, Workshop workshop) {
        return Simulation.of(new Experiment(system, workload, noise, 0, 1), policy, batches)
                .run(workshop.share(0));
    }

    /** One number for a policy's outcomes: its mean costs over the baseline's, weighted. Lower is better. */
    static double score(List<Outcome> outcomes, List<Outcome> baseline) {
        double score = 0;
        for (int i = 0; i < outcomes.size(); i++) {
            double scale = Math.abs(baseline.get(i).get(Figures::meanCost));
            score += (i == 0 ? 1 : 0.5)
                    * outcomes.get(i).get(Figures::meanCost)
                    / (scale > 0 && Double.isFinite(scale) ? scale : 1);
        }
        return score;
    }
}
