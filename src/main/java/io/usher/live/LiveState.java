package io.usher.live;

import io.swagger.v3.oas.annotations.media.ArraySchema;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.live.estimate.BypassEstimator;
import io.usher.live.estimate.ClassEstimate;
import io.usher.live.estimate.ClientShares;
import io.usher.live.estimate.FarmEstimate;
import io.usher.live.estimate.ServerEstimate;
import io.usher.live.estimate.ServerEstimator;
import io.usher.live.health.BackendHealth;
import io.usher.live.health.BackendStatus;
import io.usher.live.job.FleetStatus;
import io.usher.live.ledger.HoldQueue;
import io.usher.live.supervisor.HoldStatus;
import io.usher.live.supervisor.RuleStatus;
import io.usher.model.server.ServiceModel;
import io.usher.model.text.SignificantDigits;
import io.usher.policy.ReleaseOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A tracked system as it stands. */
@Schema(description = "The queues that Usher keeps, and what it has learned.")
public record LiveState(
        List<Queue> servers,

        @Schema(description = "Jobs that wait for a worker.")
        int held,

        @Schema(
                description =
                        "The workers that would be needed for no job to wait: the jobs that keep a worker or wait for one, held jobs included.")
        int demand,

        @Nullable HoldStatus hold,
        @Nullable Refusals refusals,

        @ArraySchema(
                arraySchema =
                        @Schema(
                                description =
                                        "With hold: the clients that are far over their share, the heaviest first."))
        @Nullable
        List<ClientShares.Share> overShare,

        @Schema(description = "The policy or rule that now places the jobs that are not held.")
        String policy,

        RuleStatus rule,

        @Schema(description = "Why a fallback rule decides, or why this instance goes on without the others.") @Nullable
        String degraded,

        @Schema(description = "Why no gain is claimed from a replay. It is left out while there is no such reason.")
        @Nullable
        String doubt,

        Bypassed bypassed,
        Estimates estimates,
        @Schema(description = "Jobs whose lease ran out.") long expired,
        @Nullable FleetStatus fleet) {

    static LiveState of(Reviewer reviewer, LedgerLock lock, @Nullable FleetStatus fleet, boolean withClasses) {
        Snapshot snapshot = reviewer.snapshot();
        boolean holds = snapshot.revision().system.hold() != null;
        List<ServerEstimator> estimators = reviewer.learner.servers();
        List<Queue> servers = new ArrayList<>();
        lock.forEach(
                snapshot.farm().servers(),
                (facts, server) -> servers.add(Queue.of(server, estimators.get(server.index()).health, holds)));
        boolean refuses = Double.isFinite(snapshot.revision().system.patience());
        // The jobs that are served are shorter than those that come, if long ones are refused.
        double offered =
                refuses ? reviewer.learner.load.meanWork() : snapshot.farm().meanSize();
        Estimates estimates = Estimates.of(snapshot.farm(), offered, reviewer.learner, withClasses);
        String doubt = reviewer.doubt();
        RuleStatus rule = doubt == null
                ? reviewer.policies.status()
                : reviewer.policies.status().withoutReplay();
        BypassEstimator bypasses = reviewer.learner.bypasses;
        return lock.call(facts -> {
            HoldQueue held = facts.ledger().held;
            return new LiveState(
                    servers,
                    held.size(),
                    held.size()
                            + facts.ledger().backends().stream()
                                    .mapToInt(backend -> backend.queue().count())
                                    .sum(),
                    holds
                            ? new HoldStatus(
                                    snapshot.holding(),
                                    reviewer.verdict.reason,
                                    SignificantDigits.round(facts.holder().meanWait()),
                                    SignificantDigits.round(
                                            held.longestWait(facts.ledger().now())),
                                    ReleaseOrder.FACTOR)
                            : null,
                    refuses
                            ? new Refusals(
                                    snapshot.congestion().overloaded(),
                                    facts.refuser().counts())
                            : null,
                    holds ? reviewer.overShare() : null,
                    rule.name(),
                    rule,
                    fleet != null && !fleet.sharing()
                            ? fleet.reason()
                            : snapshot.rules().degraded(),
                    doubt,
                    new Bypassed(SignificantDigits.round(bypasses.share(), 3), bypasses.count()),
                    estimates,
                    facts.ledger().expired(),
                    fleet);
        });
    }

    @Schema(description = "With hold.patience: what this instance refuses, and why.")
    public record Refusals(
            @Schema(description = "Whether more work comes than the servers can do.")
            boolean overloaded,

            @Schema(description = "Jobs since the start, by reason: late, overload, share and full.")
            Map<String, Long> total) {}

    @Schema(description = "The requests that went past Usher, since the proxy had no answer in time.")
    public record Bypassed(
            @Schema(description = "Of the last 2,000 or so.")
            double share,

            @Schema(description = "Since the start.") long total) {}

    @Schema(name = "LiveQueue")
    public record Queue(
            String id,
            @Schema(description = "Jobs in flight.") int count,

            @Schema(description = "The expected seconds until a worker is free.")
            double backlog,

            @Schema(description = "As declared or, with learn, as estimated.")
            double speed,

            @Schema(
                    description =
                            "As declared or, with learn, as estimated. Until they are confirmed, the most seen at work.")
            int workers,

            @Schema(description = "Whether jobs are declared or seen to wait once this many are at work.")
            boolean workersConfirmed,

            @Schema(
                    description =
                            "The cores that its jobs seem to share, where they do. Jobs that also wait make them seem more.")
            @Nullable
            Double cores,

            @Schema(description = "With hold: the most jobs in flight. It is left out while there is none.") @Nullable
            Integer limit,

            boolean available,
            BackendStatus condition,
            @Schema(description = "Jobs that it has done.") long completed,

            @Schema(description = "Jobs that it has failed or refused.")
            long failed) {

        static Queue of(ServerEstimate server, BackendHealth health, boolean holds) {
            boolean counted = server.model().workers() < ServiceModel.ANY;
            return new Queue(
                    server.server().id(),
                    server.backend().inFlight(),
                    SignificantDigits.round(server.backend().queue().backlog()),
                    SignificantDigits.round(server.speed()),
                    counted ? server.model().workers() : server.belief().places(),
                    counted && server.belief().confirmed(),
                    server.belief().confirmed() && server.model().shares()
                            ? SignificantDigits.round(server.model().cores(), 2)
                            : null,
                    holds && server.limited() ? server.limit() : null,
                    server.status().available(),
                    server.status(),
                    health.completed(),
                    health.failed());
        }
    }

    @Schema(description = "Measured on the tracked jobs. A figure is left out until there is one.")
    public record Estimates(
            @Schema(description = "Jobs per second.") @Nullable
            Double arrivalRate,

            @Schema(description = "Seconds on a server of speed 1.") @Nullable
            Double meanSize,

            @Schema(description = "Of the servers that are up.") @Nullable
            Double load,

            @Schema(description = "Completions that were learned from.")
            long samples,

            List<ClassEstimate> classes) {

        static Estimates of(FarmEstimate farm, double offeredSize, Learner learner, boolean withClasses) {
            return new Estimates(
                    known(farm.rate()),
                    known(farm.meanSize()),
                    known(farm.rate() * offeredSize / farm.capacity()),
                    learner.sizes.samples(),
                    withClasses ? learner.sizes.classes(learner.words::shown) : List.of());
        }

        private static @Nullable Double known(double value) {
            return Double.isFinite(value) ? SignificantDigits.round(value) : null;
        }
    }
}
