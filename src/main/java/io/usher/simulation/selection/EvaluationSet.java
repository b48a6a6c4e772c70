package io.usher.simulation.selection;

import io.usher.model.policy.PolicyDefinition;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.Policy;
import io.usher.policy.rule.PlainRules;
import io.usher.simulation.engine.JobStatistics;
import io.usher.simulation.engine.Simulation;
import io.usher.simulation.engine.SimulationResult;
import io.usher.simulation.engine.SimulationSetup;
import io.usher.simulation.workload.Workload;
import io.usher.value.table.BuildContext;
import java.util.List;

/**
 * Jobs to tune on or to validate on.
 *
 * @param system what the policies are told of these jobs
 * @param workloads the jobs themselves, then any variations that count half as much each
 * @param sizeNoise the error of the size estimates that the policies get
 */
public record EvaluationSet(
        CandidateSource source, SystemDefinition system, List<Workload> workloads, double sizeNoise) {

    Policy build(PolicyDefinition definition, BuildContext context) {
        return source.build(system, definition, context);
    }

    Policy leastConnections(BuildContext context) {
        return build(PlainRules.leastConnections(system), context);
    }

    /** One outcome for each workload. */
    List<SimulationResult> run(Policy policy, int batches, BuildContext context) {
        return workloads.stream()
                .map(workload -> run(policy, workload, sizeNoise, batches, context))
                .toList();
    }

    SimulationResult run(Policy policy, Workload workload, double noise, int batches, BuildContext context) {
        return Simulation.of(new SimulationSetup(system, workload, noise, 0, 1), policy, batches)
                .run(context.progress().share(0));
    }

    /** One number for a policy's outcomes: its mean costs over the baseline's, weighted. Lower is better. */
    static double score(List<SimulationResult> outcomes, List<SimulationResult> baseline) {
        double score = 0;
        for (int i = 0; i < outcomes.size(); i++) {
            double scale = Math.abs(baseline.get(i).get(JobStatistics::meanCost));
            score += (i == 0 ? 1 : 0.5)
                    * outcomes.get(i).get(JobStatistics::meanCost)
                    / (scale > 0 && Double.isFinite(scale) ? scale : 1);
        }
        return score;
    }
}
