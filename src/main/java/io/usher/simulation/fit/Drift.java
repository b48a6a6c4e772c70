package io.usher.simulation.fit;

import io.usher.model.Observe;
import io.usher.model.PolicyDefinition;
import io.usher.policy.Policies;
import io.usher.policy.Policy;
import io.usher.simulation.Change;
import io.usher.simulation.engine.Figures;
import io.usher.simulation.engine.Outcome;
import io.usher.simulation.engine.Simulation;
import io.usher.simulation.workload.Drifted;
import io.usher.simulation.workload.Workload;
import io.usher.value.Workshop;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Tries a policy on traffic that has changed since it was chosen. */
final class Drift {
    private static final double BUSIER = 1.15;
    private static final double NOISE = 0.5;

    /** How far behind the plain rules a policy may fall. */
    private static final double ALLOWED = 0.03;

    private final Sample sample;
    private final Workshop workshop;
    private final List<Case> cases = new ArrayList<>();
    private final Map<PolicyDefinition, Verdict> verdicts = new HashMap<>();

    /** @param plain the worse of least-connections and the standby rule, which no tuning is to blame for */
    private record Case(String name, Workload workload, double noise, Outcome baseline, Outcome plain) {}

    /** @param changes by the name of the drift, against least-connections */
    record Verdict(boolean safe, Map<String, Change> changes) {}

    Drift(Sample sample, Workshop workshop) {
        this.sample = sample;
        this.workshop = workshop;
        Workload jobs = sample.workloads().get(0);
        add("the load 15% higher", Drifted.busier(jobs, BUSIER), sample.sizeNoise());
        if (sample.system().observe() == Observe.SIZES) {
            add("the sizes' spread doubled", Drifted.spread(jobs), sample.sizeNoise());
            add(
                    "size estimates with noise " + Math.max(NOISE, sample.sizeNoise()),
                    jobs,
                    Math.max(NOISE, sample.sizeNoise()));
        }
    }

    private void add(String name, Workload workload, double noise) {
        Outcome baseline = sample.run(sample.leastConnections(workshop), workload, noise, Simulation.BATCHES, workshop);
        Outcome standby =
                sample.run(Policies.standby(sample.system(), workshop), workload, noise, Simulation.BATCHES, workshop);
        if (baseline.instability() == null) {
            boolean worse =
                    standby.instability() == null && standby.get(Figures::meanCost) > baseline.get(Figures::meanCost);
            cases.add(new Case(name, workload, noise, baseline, worse ? standby : baseline));
        }
    }

    Verdict judge(PolicyDefinition definition) {
        return verdicts.computeIfAbsent(definition, unused -> judge(sample.build(definition, workshop.share(0))));
    }

    private Verdict judge(Policy policy) {
        boolean safe = true;
        Map<String, Change> changes = new LinkedHashMap<>();
        for (Case drift : cases) {
            Outcome outcome = sample.run(policy, drift.workload, drift.noise, Simulation.BATCHES, workshop);
            Change change = Change.of(outcome, drift.plain);
            safe &= outcome.figures() != null && (change == null || change.meanCost() <= ALLOWED);
            Optional.ofNullable(Change.of(outcome, drift.baseline)).ifPresent(found -> changes.put(drift.name, found));
        }
        return new Verdict(safe, changes);
    }
}
