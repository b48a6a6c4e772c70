package io.usher.simulation.selection;

import io.usher.model.policy.Basis;
import io.usher.model.policy.PolicyDefinition;
import io.usher.model.state.QueueDetail;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.SignificantDigits;
import io.usher.model.traffic.ArrivalProcess;
import io.usher.policy.Analysis;
import io.usher.policy.BuildRequest;
import io.usher.policy.Policy;
import io.usher.policy.rule.PlainRules;
import io.usher.simulation.engine.RelativeChange;
import io.usher.simulation.workload.SyntheticWorkload;
import io.usher.value.table.BuildContext;
import io.usher.value.table.TableSpec;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Builds {@code auto}: the policy that does best in a simulation of the system's own traffic, from fixed seeds. */
public final class AutoPolicy {
    /** Jobs times servers, which is what a run's time grows with. */
    private static final double VALIDATION_WORK = 800_000;

    private static final double TUNING_WORK = 30_000_000;
    private static final int MOST_TRIALS = 200;
    private static final int LEAST_JOBS = 20_000;

    private AutoPolicy() {}

    /** @throws InvalidInputException if the system is unstable, or the policy does not apply to it */
    public static Policy build(BuildRequest<PolicyDefinition.Auto> request, CandidateSource source) {
        SystemDefinition system = request.system();
        BuildContext context = request.context();
        PolicyDefinition evident = evident(system);
        if (evident != null) {
            Policy policy = source.build(system, evident, context);
            return policy.with(policy.analysis().withChoice(evident, null));
        }
        BuildContext choosing = context.share(0.95);
        SelectionResult choice = choosing.table(new SelectionSpec(system, request.load(), source));
        Policy policy = source.build(system, choice.policy(), context);
        RelativeChange change = choice.chosen().change();
        Map<String, Double> costs = new LinkedHashMap<>();
        choice.candidates()
                .forEach(candidate -> Optional.ofNullable(candidate.figures())
                        .ifPresent(
                                figures -> costs.put(candidate.policy(), SignificantDigits.round(figures.meanCost()))));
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
        if (system.arrivals() instanceof ArrivalProcess.Booked booked
                && system.servers().stream()
                        .allMatch(server ->
                                server.workers() == 1 && server.speed() * booked.interval() > system.meanSize())) {
            return new PolicyDefinition.Fpi(
                    Basis.RoundRobin.PLAIN, null, null, system.policy().ties());
        }
        return system.servers().size() == 1 ? PlainRules.standby(system) : null;
    }

    /** A selection is cached as a table is, so that systems which are the same share it. */
    private record SelectionSpec(SystemDefinition system, double load, CandidateSource source)
            implements TableSpec<SelectionResult> {
        @Override
        public SelectionResult build(BuildContext context) {
            int servers = system.servers().size();
            // A busy farm forgets slowly, and needs a longer run.

            int jobs = (int) Math.max(
                    LEAST_JOBS, Math.min(VALIDATION_WORK / Math.max(2, servers), 5000 / Math.pow(1 - load, 2)));
            int tuningJobs = Math.max(LEAST_JOBS, jobs / 4);
            EvaluationSet training =
                    new EvaluationSet(source, system, List.of(new SyntheticWorkload(system, tuningJobs, -1)), 0);
            EvaluationSet validation =
                    new EvaluationSet(source, system, List.of(new SyntheticWorkload(system, jobs, -2)), 0);
            return new PolicySelector(
                            training,
                            List.of(new PolicySelector.Fold(training, validation)),
                            ((PolicyDefinition.Auto) system.policy()).p99Cap(),
                            context)
                    .choose(
                            policy -> policy.quick() && needsNoCounts(policy),
                            (int) Math.min(MOST_TRIALS, TUNING_WORK / tuningJobs / servers),
                            false);
        }

        /** Callers of an FCFS system with sizes need send only backlogs, whatever is chosen. */
        private boolean needsNoCounts(Policy policy) {
            return !system.decidesOnBacklogs() || !policy.needs().queues().contains(QueueDetail.COUNT);
        }

        @Override
        public long bytes() {
            return system.bytes();
        }
    }
}
