package io.usher.simulation.selection;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.usher.model.policy.PolicyDefinition;
import io.usher.model.system.SystemDefinition;
import io.usher.model.validation.InvalidInputException;
import io.usher.policy.Policy;
import io.usher.policy.rule.PlainRules;
import io.usher.simulation.engine.JobStatistics;
import io.usher.simulation.engine.RelativeChange;
import io.usher.simulation.engine.Simulation;
import io.usher.simulation.engine.SimulationResult;
import io.usher.simulation.workload.SyntheticWorkload;
import io.usher.value.table.BuildContext;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Validates the candidates on jobs that they were not made for, and takes the simplest of those that do best. */
public final class PolicySelector {
    /** A gain below this is not worth a more complex policy, however certain it is. */
    private static final double WORTHWHILE = 0.003;

    /** What a candidate's tables may cost: a few seconds. */
    private static final double STEPS = 8e9;

    /** A mean wait below this share of the mean response is an error of rounding. */
    private static final double ROUNDING = 1e-9;

    private static final double TUNING_SHARE = 0.65;

    /** How often a tuned policy that fails a check may step back towards lwl. */
    private static final int RETREATS = 8;

    private final EvaluationSet whole;

    /** The whole, then each other sample that candidates are made for. */
    private final List<EvaluationSet> samples;

    private final List<Fold> folds;
    private final double p99Cap;
    private final BuildContext context;

    public record Fold(EvaluationSet training, EvaluationSet validation) {}

    /** @param outcomes by workload, pooled over the folds */
    private record Entry(String name, PolicyDefinition definition, List<SimulationResult> outcomes) {}

    /** @param whole what the chosen policy is finally made for */
    public PolicySelector(EvaluationSet whole, List<Fold> folds, @Nullable Double p99Cap, BuildContext context) {
        this.whole = whole;
        samples = Stream.concat(Stream.of(whole), folds.stream().map(Fold::training))
                .distinct()
                .toList();
        this.folds = folds;
        this.p99Cap = requireNonNullElse(p99Cap, Double.POSITIVE_INFINITY);
        this.context = context;
    }

    /**
     * @param admissible whether a policy may be chosen at all
     * @param trials simulations for each tuning
     * @param parallel whether to use every core
     */
    public SelectionResult choose(Predicate<Policy> admissible, int trials, boolean parallel) {
        List<PolicyDefinition> candidates = whole.source().definitions().apply(whole.system());
        PolicyDefinition leastConnections = PlainRules.leastConnections(whole.system());
        Entry baseline = entry(leastConnections, training -> training.leastConnections(context));
        RobustnessCheck drift = new RobustnessCheck(whole, context);
        List<Entry> entries = new ArrayList<>();
        for (PolicyDefinition candidate : candidates) {
            if (entries.stream().anyMatch(entry -> unbeatable(entry) && objection(entry, baseline, drift) == null)) {
                break;
            }
            BuildContext share = context.share((0.95 - TUNING_SHARE) / candidates.size());
            if (candidate instanceof PolicyDefinition.Ranked) {
                entries.add(tunedEntry(trials, parallel, baseline, drift));
            } else {
                validate(candidate, admissible, baseline, share).ifPresent(entries::add);
            }
            share.progress().reached(1);
        }
        return choose(entries, baseline, drift);
    }

    /**
     * On identical servers only waiting can be saved. On a large farm a plain rule often leaves none, and trying the
     * others there takes long.
     */
    private boolean unbeatable(Entry entry) {
        SystemDefinition system = whole.system();
        return system.costsOnlyDelay()
                && !system.workVariesByServer()
                && entry.outcomes.stream()
                        .map(SimulationResult::figures)
                        .allMatch(figures ->
                                figures != null && figures.meanWaiting() <= ROUNDING * figures.meanResponse())
                && system.identicalServers();
    }

    /** Empty if the policy does not apply, or is not admissible. */
    private Optional<Entry> validate(
            PolicyDefinition definition, Predicate<Policy> admissible, Entry baseline, BuildContext share) {
        try {
            IdentityHashMap<EvaluationSet, Policy> built = new IdentityHashMap<>();
            folds.forEach(fold -> built.put(fold.training, fold.training.build(definition, share.share(0, STEPS))));
            if (!built.values().stream().allMatch(admissible)) {
                return Optional.empty();
            }
            return Optional.of(
                    definition.equals(baseline.definition)
                            ? baseline
                            : entry(definition, training -> requireNonNull(built.get(training))));
        } catch (InvalidInputException doesNotApply) {
            return Optional.empty();
        }
    }

    /** Tunes ranked, and moves it back towards lwl for as long as it fails a check. */
    private Entry tunedEntry(int trials, boolean parallel, Entry baseline, RobustnessCheck drift) {
        List<PolicyDefinition.Ranked> tuned = tune(trials, parallel);
        Entry ranked = entry(tuned);
        for (int i = 0; i < RETREATS && objection(ranked, baseline, drift) != null; i++) {
            tuned = tuned.stream().map(SortedBacklogTuner::retreat).toList();
            ranked = entry(tuned);
        }
        return ranked;
    }

    private List<PolicyDefinition.Ranked> tune(int trials, boolean parallel) {
        double jobs = samples.stream()
                .mapToDouble(sample -> sample.workloads().get(0).jobs())
                .sum();
        return (parallel ? samples.parallelStream() : samples.stream())
                .map(sample -> new SortedBacklogTuner(
                                sample,
                                p99Cap,
                                context.share(
                                        TUNING_SHARE * sample.workloads().get(0).jobs() / jobs))
                        .tune(trials))
                .toList();
    }

    private Entry entry(List<PolicyDefinition.Ranked> tuned) {
        return entry(tuned.get(0), training -> training.build(tuned.get(samples.indexOf(training)), context));
    }

    private Entry entry(PolicyDefinition definition, Function<EvaluationSet, Policy> making) {
        List<List<SimulationResult>> runs = folds.stream()
                .map(fold -> fold.validation.run(making.apply(fold.training), Simulation.BATCHES, context))
                .toList();
        List<SimulationResult> pooled = IntStream.range(0, runs.get(0).size())
                .mapToObj(i -> SimulationResult.pooled(
                        runs.stream().map(run -> run.get(i)).toList()))
                .toList();
        return new Entry(definition.label(), definition, pooled);
    }

    private SelectionResult choose(List<Entry> entries, Entry baseline, RobustnessCheck drift) {
        Map<Entry, String> passedOver = new HashMap<>();
        List<Entry> open = new ArrayList<>(entries);
        while (!open.isEmpty()) {
            Entry best = Collections.min(
                    open, Comparator.comparingDouble(entry -> EvaluationSet.score(entry.outcomes, baseline.outcomes)));
            Entry simplest = open.stream()
                    .filter(entry -> entry.equals(best) || asGood(entry, best))
                    .findFirst()
                    .orElseThrow();
            String objection = objection(simplest, baseline, drift);
            if (objection == null) {
                open.forEach(entry -> passedOver.put(
                        entry,
                        asGood(simplest, entry)
                                ? "its gain is within the noise"
                                : "it is behind on the same jobs without their bursts"));
                return choice(simplest, entries, baseline, passedOver, drift);
            }
            passedOver.put(simplest, objection);
            open.remove(simplest);
        }
        Entry last = p99Cap < Double.POSITIVE_INFINITY ? baseline : entries.get(0);
        return choice(
                last,
                entries.contains(last)
                        ? entries
                        : Stream.concat(entries.stream(), Stream.of(last)).toList(),
                baseline,
                passedOver,
                drift);
    }

    /** Whether it is nowhere behind by more than one standard error. */
    private static boolean asGood(Entry entry, Entry best) {
        return IntStream.range(0, entry.outcomes.size())
                .mapToObj(i -> RelativeChange.of(entry.outcomes.get(i), best.outcomes.get(i)))
                .allMatch(change -> change != null && change.meanCost() <= Math.max(WORTHWHILE, change.margin() / 2));
    }

    private @Nullable String objection(Entry entry, Entry baseline, RobustnessCheck drift) {
        SimulationResult outcome = entry.outcomes.get(0);
        // A trace that ends in a burst looks the same, so only a stopped run counts against a policy there.
        boolean unstable = whole.workloads().get(0) instanceof SyntheticWorkload
                ? outcome.instability() != null
                : outcome.figures() == null;
        if (unstable && baseline.outcomes.get(0).instability() == null) {
            return "it is unstable";
        }
        Policy policy;
        try {
            policy = whole.build(entry.definition, context.share(0));
        } catch (InvalidInputException fault) {
            return fault.reason();
        }
        if (p99Cap < Double.POSITIVE_INFINITY
                && (overCap(outcome, baseline.outcomes.get(0))
                        || overCap(
                                whole.run(policy, 1, context).get(0),
                                whole.run(whole.leastConnections(context), 1, context)
                                        .get(0)))) {
            return "its 99th percentile is over the cap";
        }
        return drift.judge(entry.definition).safe() ? null : "it falls behind when the traffic drifts";
    }

    private boolean overCap(SimulationResult outcome, SimulationResult baseline) {
        return outcome.get(JobStatistics::p99Response) > p99Cap * baseline.get(JobStatistics::p99Response);
    }

    private SelectionResult choice(
            Entry chosen, List<Entry> entries, Entry baseline, Map<Entry, String> passedOver, RobustnessCheck drift) {
        ToDoubleFunction<Entry> cost = entry -> entry.outcomes.get(0).get(JobStatistics::meanCost);
        List<SelectionResult.Candidate> candidates = entries.stream()
                .sorted(Comparator.comparingDouble(cost))
                .map(entry -> new SelectionResult.Candidate(
                        entry.name,
                        entry.outcomes.get(0).figures(),
                        RelativeChange.of(entry.outcomes.get(0), baseline.outcomes.get(0)),
                        entry.equals(chosen),
                        cost.applyAsDouble(entry)
                                        < cost.applyAsDouble(chosen) - 1e-6 * Math.abs(cost.applyAsDouble(chosen))
                                ? passedOver.get(entry)
                                : null))
                .toList();
        return new SelectionResult(
                chosen.definition,
                baseline.name,
                candidates,
                drift.judge(chosen.definition).changes());
    }
}
