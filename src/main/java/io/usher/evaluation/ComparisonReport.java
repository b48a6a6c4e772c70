package io.usher.evaluation;

import static java.util.Objects.requireNonNull;

import io.swagger.v3.oas.annotations.media.ArraySchema;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.evaluation.farm.LoggedServer;
import io.usher.model.policy.PolicyDefinition;
import io.usher.model.system.SystemDefinition;
import io.usher.simulation.engine.JobStatistics;
import io.usher.simulation.engine.RelativeChange;
import io.usher.simulation.engine.SimulationResult;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** The results of a comparison. */
@Schema(name = "Comparison", description = "How each policy did on the same jobs.")
public record ComparisonReport(
        @Nullable TraceSummary trace,

        @ArraySchema(arraySchema = @Schema(description = "The servers, if they were worked out from the log."))
        @Nullable
        List<LoggedServer> farm,

        @Schema(description = "With a trace: what the sidecar would gain, in one sentence.") @Nullable
        String verdict,

        @ArraySchema(arraySchema = @Schema(description = "What makes the figures doubtful."))
        List<String> warnings,

        @Schema(description = "The jobs measured.") int jobs,
        double load,

        @Schema(description = "The least-connections rule that changes are measured against.")
        String baseline,

        @ArraySchema(arraySchema = @Schema(description = "By rising mean cost."))
        List<Result> results,

        @Schema(description = "By policy: why it does not apply.")
        Map<String, String> skipped,

        List<String> notes,

        @ArraySchema(arraySchema = @Schema(description = "With loads: the same policies at each, by rising load."))
        @Nullable
        List<LoadPoint> sweep,

        // Only the command gives it.
        @Schema(hidden = true) @Nullable PatienceReport patience) {

    public ComparisonReport with(PatienceReport swept) {
        return new ComparisonReport(
                trace, farm, verdict, warnings, jobs, load, baseline, results, skipped, notes, sweep, swept);
    }

    ComparisonReport with(List<LoadPoint> points) {
        return new ComparisonReport(
                trace, farm, verdict, warnings, jobs, load, baseline, results, skipped, notes, points, patience);
    }

    @Schema(description = "How each policy did at one load of a sweep.")
    public record LoadPoint(
            double load,

            @ArraySchema(arraySchema = @Schema(description = "By rising mean cost."))
            List<Result> results,

            @Schema(description = "By policy: why it does not apply at this load.")
            Map<String, String> skipped) {

        public Optional<Result> result(String policy) {
            return find(results, policy);
        }
    }

    @Schema(name = "PolicyResult", description = "One policy. The figures are left out if its run had to be stopped.")
    public record Result(
            String policy,
            @Nullable Double meanCost,
            @Nullable Double meanResponse,
            @Nullable Double meanWaiting,
            @Nullable Double p95Response,
            @Nullable Double p99Response,
            @Nullable Double meanSlowdown,
            @Nullable JobStatistics margins,
            @Nullable RelativeChange change,

            @Schema(description = "By server id: its fraction of the jobs.")
            Map<String, Double> shares,

            boolean unstable,

            @Schema(description = "The sign of instability.") @Nullable
            String note,

            @Nullable PolicyDefinition definition,

            @Schema(description = "Whether it was told each job's size, which a proxy does not know.")
            boolean knowsSizes) {
        /** Null if its run was stopped. */
        @Nullable
        JobStatistics figures() {
            return meanCost == null
                    ? null
                    : new JobStatistics(
                            meanCost,
                            requireNonNull(meanResponse),
                            requireNonNull(meanWaiting),
                            requireNonNull(p95Response),
                            requireNonNull(p99Response),
                            requireNonNull(meanSlowdown));
        }

        public boolean sidecar() {
            return policy.equals(Sidecar.AT_ONCE) || policy.equals(Sidecar.HOLDING);
        }

        static Result of(String name, ComparedPolicy.Run run, SimulationResult baseline, SystemDefinition system) {
            SimulationResult outcome = run.outcome();
            Map<String, Double> shares = new LinkedHashMap<>();
            outcome.shares()
                    .forEach(share -> shares.put(system.server(shares.size()).id(), share));
            Function<ToDoubleFunction<JobStatistics>, @Nullable Double> read =
                    figure -> outcome.figures() == null ? null : outcome.get(figure);
            return new Result(
                    name,
                    read.apply(JobStatistics::meanCost),
                    read.apply(JobStatistics::meanResponse),
                    read.apply(JobStatistics::meanWaiting),
                    read.apply(JobStatistics::p95Response),
                    read.apply(JobStatistics::p99Response),
                    read.apply(JobStatistics::meanSlowdown),
                    outcome.margins(),
                    RelativeChange.of(outcome, baseline),
                    shares,
                    outcome.instability() != null,
                    outcome.instability(),
                    run.definition(),
                    run.knowsSizes());
        }
    }

    /** The row with this name. */
    public Optional<Result> result(String policy) {
        return find(results, policy);
    }

    private static Optional<Result> find(List<Result> results, String policy) {
        return results.stream().filter(result -> result.policy().equals(policy)).findFirst();
    }
}
