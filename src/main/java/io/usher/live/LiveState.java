package io.usher.live;

import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.live.backend.BackendPool;
import io.usher.live.backend.BackendState;
import io.usher.live.estimate.ClassEstimate;
import io.usher.live.estimate.ServiceTimeEstimator;
import io.usher.live.health.BackendHealth;
import io.usher.live.health.BackendStatus;
import io.usher.live.hold.HoldStatus;
import io.usher.live.job.FleetStatus;
import io.usher.live.supervisor.RuleStatus;
import io.usher.live.supervisor.TrafficEstimates;
import io.usher.model.text.SignificantDigits;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A tracked system as it stands. */
@Schema(description = "The queues that Usher keeps, and what it has learned.")
public record LiveState(
        List<Queue> servers,

        @Schema(description = "Jobs that wait for a worker.")
        int held,

        @Nullable HoldStatus hold,

        @Schema(description = "The policy or rule that now places the jobs that are not held.")
        String policy,

        RuleStatus rule,

        @Schema(description = "Why a fallback rule decides, or why this instance goes on without the others.") @Nullable
        String degraded,

        Estimates estimates,
        @Schema(description = "Jobs whose lease ran out.") long expired,
        @Nullable FleetStatus fleet) {

    static LiveState of(
            JobAdmitter admitter,
            JobHolder holder,
            BackendPool pool,
            TrafficEstimates traffic,
            long expired,
            @Nullable FleetStatus fleet,
            double now,
            boolean withClasses) {
        RuleStatus rule = admitter.supervisor.status();
        boolean holds = admitter.system.hold() != null;
        return new LiveState(
                pool.all().stream()
                        .map(backend -> Queue.of(backend, holds ? holder.limit(backend) : null))
                        .toList(),
                holder.held(),
                holds ? holder.status(now) : null,
                rule.name(),
                rule,
                fleet != null && !fleet.sharing() ? fleet.reason() : admitter.supervisor.degraded(),
                Estimates.of(traffic, pool.capacity(), admitter.system.learn(), withClasses),
                expired,
                fleet);
    }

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

            @Schema(description = "With hold: the most jobs in flight. It is left out while there is none.") @Nullable
            Integer limit,

            boolean available,
            BackendStatus condition,
            @Schema(description = "Jobs that it has done.") long completed,

            @Schema(description = "Jobs that it has failed or refused.")
            long failed) {

        static Queue of(BackendState backend, @Nullable Integer limit) {
            BackendHealth health = backend.health();
            return new Queue(
                    backend.server().id(),
                    backend.queue().inFlight(),
                    SignificantDigits.round(backend.queue().backlog()),
                    SignificantDigits.round(backend.speed()),
                    backend.workers(),
                    backend.queues(),
                    limit,
                    health.status().available(),
                    health.status(),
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

        static Estimates of(TrafficEstimates traffic, double capacity, boolean learn, boolean withClasses) {
            ServiceTimeEstimator sizes = traffic.sizes();
            double meanSize = learn && sizes.samples() > 0
                    ? sizes.meanSize()
                    : traffic.load().meanWork();
            double rate = traffic.load().rate();
            return new Estimates(
                    known(rate),
                    known(meanSize),
                    known(rate * meanSize / capacity),
                    sizes.samples(),
                    withClasses ? sizes.classes() : List.of());
        }

        private static @Nullable Double known(double value) {
            return Double.isFinite(value) ? SignificantDigits.round(value) : null;
        }
    }
}
