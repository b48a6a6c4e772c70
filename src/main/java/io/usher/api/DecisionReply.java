package io.usher.api;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.swagger.v3.oas.annotations.media.ArraySchema;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.catalog.ServingSystem;
import io.usher.live.job.Placement;
import io.usher.model.server.Server;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.SignificantDigits;
import io.usher.policy.CostBreakdown;
import io.usher.policy.Decision;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A decision, with servers by their ids. */
@Schema(name = "Decision", description = "The chosen server, and the cost of every choice.")
record DecisionReply(
        @Schema(description = "Of a tracked job.") @Nullable String id,
        String server,

        @Schema(description = "The server's address, if it has one.") @Nullable
        String address,

        @Schema(description = "The policy that decided, or the rule that it fell back to.")
        String policy,

        @Schema(description = "Why a fallback rule decided.") @Nullable
        String degraded,

        @Schema(description = "The revision of the system that decided.")
        long revision,

        @ArraySchema(arraySchema = @Schema(description = "The rotation that the choice assumes, from the next job on."))
        @Nullable
        List<String> sequence,

        @ArraySchema(arraySchema = @Schema(description = "By rising cost, so they double as fallbacks."))
        List<Action> actions,

        @Schema(description = "With wait: the seconds for which the job was held.") @Nullable
        Double held) {

    @Schema(description = "One choice. Under a plain rule, cost is the rule's score and there is no breakdown.")
    record Action(
            String server,
            double cost,
            @Nullable CostBreakdown breakdown,

            @Schema(description = "True for the choice of a held job to go on waiting for this busy server.")
            @JsonProperty("wait")
            @Nullable
            Boolean waiting,

            @Schema(description = "True for the choice to start past this server's limit, beside far longer jobs.")
            @Nullable
            Boolean lane,

            @Schema(description = "True for the choice to refuse the job, whose server is named refuse.") @Nullable
            Boolean refuse) {}

    static List<Action> actions(Placement job) {
        return job.decision().actions().stream()
                .map(action -> new Action(
                        action.name(job.system()),
                        action.cost(),
                        action.breakdown(),
                        action.step() == Decision.Step.WAIT ? true : null,
                        action.step() == Decision.Step.LANE ? true : null,
                        action.refuses() ? true : null))
                .toList();
    }

    static DecisionReply of(ServingSystem serving, Decision decision) {
        return of(
                null,
                new Placement(
                        "",
                        serving.definition(),
                        serving.revision(),
                        serving.policy().name(),
                        decision,
                        null));
    }

    static DecisionReply of(Placement job) {
        return of(job.id(), job);
    }

    private static DecisionReply of(@Nullable String id, Placement job) {
        SystemDefinition system = job.system();
        Decision decision = job.decision();
        Server chosen = system.server(decision.server());
        return new DecisionReply(
                id,
                chosen.id(),
                chosen.address(),
                decision.fallback() == null ? job.policy() : decision.fallback().rule(),
                decision.fallback() == null ? null : decision.fallback().reason(),
                job.revision(),
                decision.sequence().isEmpty()
                        ? null
                        : decision.sequence().stream()
                                .map(server -> system.server(server).id())
                                .toList(),
                actions(job),
                job.held() == null ? null : SignificantDigits.round(job.held()));
    }
}
