package io.usher.simulation.fit;

import static java.util.Objects.requireNonNullElse;

import io.usher.model.InvalidInputException;
import io.usher.model.PolicyDefinition;
import io.usher.model.SystemDefinition;
import io.usher.policy.Policy;
import io.usher.simulation.Change;
import io.usher.simulation.Contender;
import io.usher.simulation.Lineup;
import io.usher.simulation.engine.Figures;
import io.usher.simulation.engine.Outcome;
import io.usher.simulation.engine.Simulation;
import io.usher.simulation.workload.Synthetic;
import io.usher.value.Workshop;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Validates the candidates on jobs that they were not made for, and takes the simplest of those that do best. */
final class Selection {
    /** A gain below this is not worth a more complex policy, however certain it is. */
    private static final double WORTHWHILE = 0.003;

    /** What a candidate's tables may cost: a few seconds. */
    private static final double STEPS = 8e9;

    private static final double TUNING_SHARE = 0.65;

    /** How often a tuned policy that fails a check may step back towards lwl. */
    private static final int RETREATS = 8;

    private final Sample whole;

    /** The whole, then each other sample that candidates are made for. */
    private final List<Sample> samples;

    private final List<Fold> folds;
    private final double p99Cap;
    private final Workshop workshop;

    record Fold(Sample training, Sample validation) {}

    /** @param outcomes by workload, pooled over the folds */
    private record Entry(String name, PolicyDefinition definition, List<Outcome> outcomes) {}

    /** @param whole what the chosen policy is finally made for */
    Selection(Sample whole, List<Fold> folds, @Nullable Double p99Cap, Workshop workshop) {
        this.whole = whole;
        samples = Stream.concat(Stream.of(whole), folds.stream().map(Fold::training))
                .distinct()
                .toList();
        this.folds = folds;
        this.p99Cap = requireNonNullElse(p99Cap, Double.POSITIVE_INFINITY);
        this.workshop = workshop;
    }

    /**
     * @param candidates the simplest first
     * @param trials simulations for each tuning
     * @param parallel whether to use every core
     */
    Choice choose(List<PolicyDefinition> candidates, int trials, boolean parallel) {
        SystemDefinition system = whole.system();
        List<Entry> entries = new ArrayList<>();
        Entry baseline = validate(Lineup.leastConnections(system), workshop).orElseThrow();
        for (PolicyDefinition candidate : candidates) {
            Workshop share = workshop.share((0.95 - TUNING_SHARE) / candidates.size());
            (candidate.equals(baseline.definition) ? Optional.of(baseline) : validate(candidate, share))
                    .ifPresent(entries::add);
            share.reached(1);
        }
        Drift drift = new Drift(whole, workshop);
        if (Lineup.tunable(system)) {
            List<PolicyDefinition.Ranked> tuned = tune(trials, parallel);
            Entry ranked = entry(tuned);
            for (int i = 0; i < RETREATS && objection(ranked, baseline, drift) != null; i++) {
                tuned = tuned.stream().map(Tuner::retreat).toList();
                ranked = entry(tuned);
            }
            // Only optimal is less simple.
            boolean beforeLast = entries.get(entries.size() - 1).definition instanceof PolicyDefinition.Optimal;
            entries.add(entries.size() - (beforeLast ? 1 : 0), ranked);
        }
        return choose(entries, baseline, drift);
    }

    private Optional<Entry> validate(PolicyDefinition definition, Workshop share) {
        try {
            return Optional.of(entry(definition, training -> training.build(definition, share.share(0, STEPS))));
        } catch (InvalidInputException doesNotApply) {
            return Optional.empty();
        }
    }

    private List<PolicyDefinition.Ranked> tune(int trials, boolean parallel) {
        double jobs = samples.stream()
                .mapToDouble(sample -> sample.workloads().get(0).jobs())
                .sum();
        return (parallel ? samples.parallelStream() : samples.stream())
                .map(sample -> new Tuner(
                                sample,
                                p99Cap,
                                workshop.share(
                                        TUNING_SHARE * sample.workloads().get(0).jobs() / jobs))
                        .tune(trials))
                .toList();
    }

    private Entry entry(List<PolicyDefinition.Ranked> tuned) {
        return entry(tuned.get(0), training -> training.build(tuned.get(samples.indexOf(training)), workshop));
    }

    private Entry entry(PolicyDefinition definition, Function<Sample, Policy> making) {
        List<List<Outcome>> runs = folds.stream()
                .map(fold -> fold.validation.run(making.apply(fold.training), Simulation.BATCHES, workshop))
                .toList();
        List<Outcome> pooled = IntStream.range(0, runs.get(0).size())
                .mapToObj(
                        i -> Outcome.pooled(runs.stream().map(run -> run.get(i)).toList()))
                .toList();
        return new Entry(Contender.of(definition).name(), definition, pooled);
    }

    private Choice choose(List<Entry> entries, Entry baseline, Drift drift) {
        Map<Entry, String> passedOver = new HashMap<>();
        List<Entry> open = new ArrayList<>(entries);
        while (!open.isEmpty()) {
            Entry best = Collections.min(
                    open, Comparator.comparingDouble(entry -> Sample.score(entry.outcomes, baseline.outcomes)));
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
                .mapToObj(i -> Change.of(entry.outcomes.get(i), best.outcomes.get(i)))
                .allMatch(change -> change != null && change.meanCost() <= Math.max(WORTHWHILE, change.margin() / 2));
    }

    private @Nullable String objection(Entry entry, Entry baseline, Drift drift) {
        Outcome outcome = entry.outcomes.get(0);
        // A trace that ends in a burst looks the same, so only a stopped run counts against a policy there.
        boolean unstable = whole.workloads().get(0) instanceof Synthetic
                ? outcome.instability() != null
                : outcome.figures() == null;
        if (unstable && baseline.outcomes.get(0).instability() == null) {
            return "it is unstable";
        }
        Policy policy;
        try {
            policy = whole.build(entry.definition, workshop.share(0));
        } catch (InvalidInputException fault) {
            return fault.reason();
        }
        if (p99Cap < Double.POSITIVE_INFINITY
                && (overCap(outcome, baseline.outcomes.get(0))
                        || overCap(
                                whole.run(policy, 1, workshop).get(0),
                                whole.run(whole.leastConnections(workshop), 1, workshop)
                                        .get(0)))) {
            return "its 99th percentile is over the cap";
        }
        return drift.judge(entry.definition).safe() ? null : "it falls behind when the traffic drifts";
    }

    private boolean overCap(Outcome outcome, Outcome baseline) {
        return outcome.get(Figures::p99Response) > p99Cap * baseline.get(Figures::p99Response);
    }

    private Choice choice(
            Entry chosen, List<Entry> entries, Entry baseline, Map<Entry, String> passedOver, Drift drift) {
        ToDoubleFunction<Entry> cost = entry -> entry.outcomes.get(0).get(Figures::meanCost);
        List<Choice.Candidate> candidates = entries.stream()
                .sorted(Comparator.comparingDouble(cost))
                .map(entry -> new Choice.Candidate(
                        entry.name,
                        entry.outcomes.get(0).figures(),
                        Change.of(entry.outcomes.get(0), baseline.outcomes.get(0)),
                        entry.equals(chosen),
                        cost.applyAsDouble(entry)
                                        < cost.applyAsDouble(chosen) - 1e-6 * Math.abs(cost.applyAsDouble(chosen))
                                ? passedOver.get(entry)
                                : null))
                .toList();
        return new Choice(
                chosen.definition,
                baseline.name,
                candidates,
                drift.judge(chosen.definition).changes());
    }
}
