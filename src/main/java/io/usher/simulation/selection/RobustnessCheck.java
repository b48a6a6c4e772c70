package io.usher.simulation.selection;

import io.usher.model.policy.PolicyDefinition;
import io.usher.model.system.QueueKnowledge;
import io.usher.policy.Policy;
import io.usher.policy.rule.PlainRules;
import io.usher.simulation.engine.JobStatistics;
import io.usher.simulation.engine.RelativeChange;
import io.usher.simulation.engine.Simulation;
import io.usher.simulation.engine.SimulationResult;
import io.usher.simulation.workload.PerturbedWorkload;
import io.usher.simulation.workload.Workload;
import io.usher.value.table.BuildContext;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Tries a policy on traffic that has changed since it was chosen. */
final class RobustnessCheck {
    private static final double BUSIER = 1.15;
    private static final double NOISE = 0.5;

    /** How far behind the plain rules a policy may fall. */
    private static final double ALLOWED = 0.03;

    private final EvaluationSet sample;
    private final BuildContext context;
    private final List<Case> cases = new ArrayList<>();
    private final Map<PolicyDefinition, Verdict> verdicts = new HashMap<>();

    /** @param plain the worse of least-connections and the standby rule, which no tuning is to blame for */
    private record Case(
            String name, Workload workload, double noise, SimulationResult baseline, SimulationResult plain) {}

    /** @param changes by the name of the drift, against least-connections */
    record Verdict(boolean safe, Map<String, RelativeChange> changes) {}

    RobustnessCheck(EvaluationSet sample, BuildContext context) {
        this.sample = sample;
        this.context = context;
        Workload jobs = sample.workloads().get(0);
        add("the load 15% higher", PerturbedWorkload.busier(jobs, BUSIER), sample.sizeNoise());
        if (sample.system().observe() == QueueKnowledge.SIZES) {
            add("the sizes' spread doubled", PerturbedWorkload.spread(jobs), sample.sizeNoise());
            add(
                    "size estimates with noise " + Math.max(NOISE, sample.sizeNoise()),
                    jobs,
                    Math.max(NOISE, sample.sizeNoise()));
        }
    }

    private void add(String name, Workload workload, double noise) {
        SimulationResult baseline =
                sample.run(sample.leastConnections(context), workload, noise, Simulation.BATCHES, context);
        SimulationResult standby = sample.run(
                sample.build(PlainRules.standby(sample.system()), context),
                workload,
                noise,
                Simulation.BATCHES,
                context);
        if (baseline.instability() == null) {
            boolean worse = standby.instability() == null
                    && standby.get(JobStatistics::meanCost) > baseline.get(JobStatistics::meanCost);
            cases.add(new Case(name, workload, noise, baseline, worse ? standby : baseline));
        }
    }

    Verdict judge(PolicyDefinition definition) {
        return verdicts.computeIfAbsent(definition, unused -> judge(sample.build(definition, context.share(0))));
    }

    private Verdict judge(Policy policy) {
        boolean safe = true;
        Map<String, RelativeChange> changes = new LinkedHashMap<>();
        for (Case drift : cases) {
            SimulationResult outcome = sample.run(policy, drift.workload, drift.noise, Simulation.BATCHES, context);
            RelativeChange change = RelativeChange.of(outcome, drift.plain);
            safe &= outcome.figures() != null && (change == null || change.meanCost() <= ALLOWED);
            Optional.ofNullable(RelativeChange.of(outcome, drift.baseline))
                    .ifPresent(found -> changes.put(drift.name, found));
        }
        return new Verdict(safe, changes);
    }
}
