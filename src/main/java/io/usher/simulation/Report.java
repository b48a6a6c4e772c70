package io.usher.simulation;

import io.swagger.v3.oas.annotations.media.ArraySchema;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.PolicyDefinition;
import io.usher.model.SystemDefinition;
import io.usher.simulation.engine.Figures;
import io.usher.simulation.engine.Outcome;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** The results of a comparison. */
@Schema(name = "Comparison", description = "How each policy did on the same jobs.")
public record Report(
        @Schema(description = "The jobs measured.") int jobs,
        double load,

        @Schema(description = "The least-connections rule that changes are measured against.")
        String baseline,

        @ArraySchema(arraySchema = @Schema(description = "By rising mean cost."))
        List<Result> results,

        @Schema(description = "By policy: why it does not apply.")
        Map<String, String> skipped,

        List<String> notes) {

    @Schema(name = "PolicyResult", description = "One policy. The figures are left out if its run had to be stopped.")
    public record Result(
            String policy,
            @Nullable Double meanCost,
            @Nullable Double meanResponse,
            @Nullable Double meanWaiting,
            @Nullable Double p95Response,
            @Nullable Double p99Response,
            @Nullable Double meanSlowdown,
            @Nullable Figures margins,
            @Nullable Change change,

            @Schema(description = "By server id: its fraction of the jobs.")
            Map<String, Double> shares,

            boolean unstable,

            @Schema(description = "The sign of instability.") @Nullable
            String note,

            @Nullable PolicyDefinition definition) {

        static Result of(
                String name,
                @Nullable PolicyDefinition definition,
                Outcome outcome,
                Outcome baseline,
                SystemDefinition system) {
            Map<String, Double> shares = new LinkedHashMap<>();
            outcome.shares()
                    .forEach(share -> shares.put(system.server(shares.size()).id(), share));
            Function<ToDoubleFunction<Figures>, @Nullable Double> read =
                    figure -> outcome.figures() == null ? null : outcome.get(figure);
            return new Result(
                    name,
                    read.apply(Figures::meanCost),
                    read.apply(Figures::meanResponse),
                    read.apply(Figures::meanWaiting),
                    read.apply(Figures::p95Response),
                    read.apply(Figures::p99Response),
                    read.apply(Figures::meanSlowdown),
                    outcome.margins(),
                    Change.of(outcome, baseline),
                    shares,
                    outcome.instability() != null,
                    outcome.instability(),
                    definition);
        }
    }
}
