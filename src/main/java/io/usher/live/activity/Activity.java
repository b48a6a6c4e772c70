package io.usher.live.activity;

import io.swagger.v3.oas.annotations.media.ArraySchema;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.policy.CostBreakdown;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The last minutes of a tracked system. */
@Schema(description = "The last minutes of a tracked system. Times are in seconds.")
public record Activity(
        @ArraySchema(arraySchema = @Schema(description = "Oldest first, by the time at which their jobs arrived."))
        List<Interval> history,

        @Schema(
                description =
                        "The newest seconds, which look better than they are, since their long jobs have not ended.")
        double settling,

        @Schema(description = "Of the jobs that arrived in the minute before those seconds.") @Nullable
        Double p99Response,

        @ArraySchema(arraySchema = @Schema(description = "The routes on which the most time is spent."))
        List<Route> routes,

        @ArraySchema(arraySchema = @Schema(description = "A sample of this instance's decisions, newest first."))
        List<SampledDecision> decisions) {

    @Schema(name = "ActivityInterval")
    public record Interval(
            @Schema(description = "The seconds since it began.")
            double ago,

            int jobs,
            @Nullable Double meanResponse,
            @Nullable Double p99Response,

            int mostHeld) {}

    @Schema(name = "ActivityRoute")
    public record Route(
            String name,
            long jobs,
            double meanSize,

            @Schema(description = "While held, and then at its server.")
            double meanWait,

            @Schema(description = "The jobs that this instance refused. They are not among the others.")
            long refused) {}

    public record SampledDecision(
            double ago,
            String route,
            @Schema(description = "As estimated.") @Nullable Double size,
            double held,
            String policy,

            @ArraySchema(arraySchema = @Schema(description = "The cheapest few, with the chosen one first."))
            List<Choice> actions) {}

    @Schema(name = "SampledAction")
    public record Choice(
            String server,
            double cost,
            @Nullable CostBreakdown breakdown,

            @Schema(description = "Whether the action is to go on waiting for this server.")
            boolean waiting,

            @Schema(description = "Whether it is to start past this server's limit, beside far longer jobs.")
            boolean lane) {}
}
