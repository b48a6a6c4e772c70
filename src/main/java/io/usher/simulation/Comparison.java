package io.usher.simulation;

import static java.util.Objects.requireNonNull;

import io.usher.model.InvalidInputException;
import io.usher.model.Limits;
import io.usher.model.Observe;
import io.usher.model.Require;
import io.usher.model.Words;
import io.usher.simulation.engine.Experiment;
import io.usher.simulation.engine.Figures;
import io.usher.simulation.engine.Outcome;
import io.usher.value.Workshop;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Runs several policies on the same jobs, and sets each beside least-connections. */
public final class Comparison {

    /** What the tables of a policy that nobody asked for by name may cost: a few seconds. */
    private static final double UNASKED_STEPS = 6e9;

    private final Study study;
    private final Experiment experiment;
    private final List<Contender> contenders;
    private final boolean asked;

    /** @param chosen none for every policy that applies */
    public Comparison(Study study, List<Contender> chosen, double sizeNoise, double staleness, long seed) {
        this.study = study;
        experiment = new Experiment(study.system(), study.workload(), sizeNoise, staleness, seed);
        asked = !chosen.isEmpty();
        contenders = Stream.concat((asked ? chosen : Lineup.all(study.system())).stream(), Stream.of(baseline()))
                .distinct()
                .toList();
        Require.size("policies", contenders.size(), Limits.COMPARED_POLICIES);
    }

    private Contender baseline() {
        return Contender.of(Lineup.leastConnections(study.system()));
    }

    /** @throws InvalidInputException if the system's own policy, or one that was chosen, does not apply */
    public Report run(Workshop workshop) {
        Map<String, Contender.Run> runs = new LinkedHashMap<>();
        Map<String, String> skipped = new LinkedHashMap<>();
        String baselineName = "";
        for (int i = 0; i < contenders.size(); i++) {
            Contender contender = contenders.get(i);
            String name = contender.name();
            for (int copy = 2; runs.containsKey(name); copy++) {
                name = contender.name() + " #" + copy;
            }
            baselineName = contender.equals(baseline()) ? name : baselineName;
            boolean wanted = asked || i == 0;
            Workshop share = workshop.share(1.0 / contenders.size());
            try {
                runs.put(name, contender.run(experiment, wanted ? Limits.BUILD_STEPS : UNASKED_STEPS, share));
            } catch (InvalidInputException fault) {
                if (wanted) {
                    throw fault;
                }
                skipped.put(name, (fault.field() + " " + fault.reason()).strip());
            }
            share.reached(1);
        }
        Outcome baseline = requireNonNull(runs.get(baselineName)).outcome();
        List<Report.Result> results = runs.entrySet().stream()
                .sorted(Comparator.comparingDouble(
                        run -> run.getValue().outcome().get(Figures::meanCost)))
                .map(run -> Report.Result.of(
                        run.getKey(),
                        run.getValue().definition(),
                        run.getValue().outcome(),
                        baseline,
                        study.system()))
                .toList();
        return new Report(
                study.workload().jobs(), Words.rounded(study.load()), baselineName, results, skipped, notes());
    }

    private List<String> notes() {
        List<String> notes = new ArrayList<>(study.notes());
        if (study.system().observe() == Observe.SIZES && experiment.sizeNoise() == 0) {
            notes.add("Policies that use sizes know them exactly here. If yours are estimates, add noise to them.");
        }
        if (contenders.contains(Contender.SHARED_QUEUE)) {
            notes.add("shared-queue is a yardstick: one queue before all the workers, which a dispatcher cannot have.");
        }
        return notes;
    }
}
