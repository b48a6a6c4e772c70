package io.usher.evaluation;

import static java.util.Objects.requireNonNull;

import io.usher.model.system.QueueKnowledge;
import io.usher.model.text.SignificantDigits;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import io.usher.model.validation.Require;
import io.usher.policy.rule.PlainRules;
import io.usher.simulation.engine.JobStatistics;
import io.usher.simulation.engine.SimulationResult;
import io.usher.simulation.engine.SimulationSetup;
import io.usher.value.table.BuildContext;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Runs several policies on the same jobs, and sets each beside least-connections. */
public final class PolicyComparison {

    /** What the tables of a policy that nobody asked for by name may cost: a few seconds. */
    private static final double UNASKED_STEPS = 6e9;

    private final Scenario scenario;
    private final SimulationSetup setup;
    private final List<ComparedPolicy> policiesToRun;
    private final boolean asked;

    /** @param chosen none for every policy that applies */
    public PolicyComparison(
            Scenario scenario, List<ComparedPolicy> chosen, double sizeNoise, double staleness, long seed) {
        this.scenario = scenario;
        setup = new SimulationSetup(scenario.system(), scenario.workload(), sizeNoise, staleness, seed);
        asked = !chosen.isEmpty();
        policiesToRun = Stream.concat(
                        (asked ? chosen : ComparedPolicy.all(scenario.system())).stream(), Stream.of(baseline()))
                .distinct()
                .toList();
        Require.size("policies", policiesToRun.size(), Limits.COMPARED_POLICIES);
    }

    private ComparedPolicy baseline() {
        return ComparedPolicy.of(PlainRules.leastConnections(scenario.system()));
    }

    /** @throws InvalidInputException if the system's own policy, or one that was chosen, does not apply */
    public ComparisonReport run(BuildContext context) {
        Map<String, ComparedPolicy.Run> runs = new LinkedHashMap<>();
        Map<String, String> skipped = new LinkedHashMap<>();
        String baselineName = "";
        for (int i = 0; i < policiesToRun.size(); i++) {
            ComparedPolicy compared = policiesToRun.get(i);
            String name = compared.name();
            for (int copy = 2; runs.containsKey(name); copy++) {
                name = compared.name() + " #" + copy;
            }
            baselineName = compared.equals(baseline()) ? name : baselineName;
            boolean wanted = asked || i == 0;
            BuildContext share = context.share(1.0 / policiesToRun.size());
            try {
                runs.put(name, compared.run(setup, wanted ? Limits.BUILD_STEPS : UNASKED_STEPS, share));
            } catch (InvalidInputException fault) {
                if (wanted) {
                    throw fault;
                }
                skipped.put(name, (fault.field() + " " + fault.reason()).strip());
            }
            share.progress().reached(1);
        }
        SimulationResult baseline = requireNonNull(runs.get(baselineName)).outcome();
        List<ComparisonReport.Result> results = runs.entrySet().stream()
                .sorted(Comparator.comparingDouble(
                        run -> run.getValue().outcome().get(JobStatistics::meanCost)))
                .map(run -> ComparisonReport.Result.of(
                        run.getKey(),
                        run.getValue().definition(),
                        run.getValue().outcome(),
                        baseline,
                        scenario.system()))
                .toList();
        return new ComparisonReport(
                scenario.workload().jobs(),
                SignificantDigits.round(scenario.load()),
                baselineName,
                results,
                skipped,
                notes());
    }

    private List<String> notes() {
        List<String> notes = new ArrayList<>(scenario.notes());
        if (scenario.system().observe() == QueueKnowledge.SIZES && setup.sizeNoise() == 0) {
            notes.add("Policies that use sizes know them exactly here. If yours are estimates, add noise to them.");
        }
        if (policiesToRun.contains(ComparedPolicy.HOLD)) {
            notes.add("hold is the system as it runs for callers that wait. The other rows place each job at once.");
        }
        if (policiesToRun.contains(ComparedPolicy.SHARED_QUEUE)) {
            notes.add("shared-queue is a yardstick: one queue before all the workers, which a dispatcher cannot have.");
        }
        return notes;
    }
}
