package io.usher.simulation.fit;

import io.usher.model.Arrivals;
import io.usher.model.Basis;
import io.usher.model.PolicyDefinition;
import io.usher.model.SystemDefinition;
import io.usher.model.Words;
import io.usher.policy.Analysis;
import io.usher.policy.Policies;
import io.usher.policy.Policy;
import io.usher.simulation.Change;
import io.usher.simulation.Lineup;
import io.usher.simulation.workload.Synthetic;
import io.usher.value.Recipe;
import io.usher.value.Workshop;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Builds any policy, {@code auto} included, which it chooses by simulating the system's own laws from fixed seeds. */
public final class Auto {
    /** Jobs times servers, which is what a run's time grows with. */
    private static final double VALIDATION_WORK = 800_000;

    private static final double TUNING_WORK = 30_000_000;
    private static final int MOST_TRIALS = 200;
    private static final int LEAST_JOBS = 20_000;

    private Auto() {}

    /** @throws InvalidInputException if the system is unstable, or the policy does not apply to it */
    public static Policy build(SystemDefinition system, Workshop workshop) {
        if (!system.statesTraffic()) {
            Policy rule = Policies.standby(system, workshop);
            return rule.with(
                    Analysis.ofLoad(0)
                            .withNote(
                                    "The traffic is learned from tracked jobs. The system's state has the estimates and the policy for them."));
        }
        if (!(system.policy() instanceof PolicyDefinition.Auto)) {
            return Policies.build(system, workshop);
        }
        PolicyDefinition evident = evident(system);
        if (evident != null) {
            Policy policy = Policies.build(system.withPolicy(evident), workshop);
            return policy.with(policy.analysis().withChoice(evident, null));
        }
        Workshop choosing = workshop.share(0.95);
        Choice choice = choosing.table(new Choosing(system));
        Policy policy = Policies.build(system.withPolicy(choice.policy()), workshop.share(0.05));
        Change change = choice.chosen().change();
        Map<String, Double> costs = new LinkedHashMap<>();
        choice.candidates()
                .forEach(candidate -> Optional.ofNullable(candidate.figures())
                        .ifPresent(figures -> costs.put(candidate.policy(), Words.rounded(figures.meanCost()))));
        return policy.with(policy.analysis()
                .withChoice(
                        choice.policy(),
                        change == null
                                ? null
                                : new Analysis.Expectation(
                                        choice.baseline(),
                                        0 - change.meanCost(),
                                        change.margin(),
                                        change.p99Response(),
                                        costs)));
    }

    /** One server leaves no choice, and only one policy can reschedule booked jobs. */
    private static @Nullable PolicyDefinition evident(SystemDefinition system) {
        if (system.arrivals() instanceof Arrivals.Booked booked
                && system.servers().stream()
                        .allMatch(server ->
                                server.workers() == 1 && server.speed() * booked.interval() > system.meanSize())) {
            return new PolicyDefinition.Fpi(
                    Basis.RoundRobin.PLAIN, null, system.policy().ties());
        }
        return system.servers().size() == 1 ? Policies.standbyRule(system) : null;
    }

    private record Choosing(SystemDefinition system) implements Recipe<Choice> {
        @Override
        public Choice build(Workshop workshop) {
            int servers = system.servers().size();
            // A busy farm forgets slowly, and needs a longer run.
            double load = Policies.standby(system, workshop).analysis().load();
            int jobs = (int) Math.max(
                    LEAST_JOBS, Math.min(VALIDATION_WORK / Math.max(2, servers), 5000 / Math.pow(1 - load, 2)));
            int tuningJobs = Math.max(LEAST_JOBS, jobs / 4);
            Sample training = new Sample(system, List.of(new Synthetic(system, tuningJobs, -1)), 0);
            Sample validation = new Sample(system, List.of(new Synthetic(system, jobs, -2)), 0);
            return new Selection(
                            training,
                            List.of(new Selection.Fold(training, validation)),
                            ((PolicyDefinition.Auto) system.policy()).p99Cap(),
                            workshop)
                    .choose(candidates(), (int) Math.min(MOST_TRIALS, TUNING_WORK / tuningJobs / servers), false);
        }

        /** Callers of an FCFS system with sizes need send only backlogs, whatever is chosen. */
        private List<PolicyDefinition> candidates() {
            return Lineup.candidates(system).stream()
                    .filter(candidate -> !Lineup.tunable(system)
                            || !(candidate instanceof PolicyDefinition.Jsq
                                    || candidate instanceof PolicyDefinition.Sed))
                    .toList();
        }

        @Override
        public long bytes() {
            return system.bytes();
        }
    }
}
