package io.usher.replay;

import io.usher.live.Tracker;
import io.usher.live.TrackerEnvironment;
import io.usher.live.job.Caller;
import io.usher.live.job.Completion;
import io.usher.live.job.FleetLink;
import io.usher.live.job.Placement;
import io.usher.live.job.Refusal;
import io.usher.live.job.TrackedJob;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.Policy;
import io.usher.registry.PolicyRegistry;
import io.usher.value.table.BuildContext;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/**
 * A proxy that asks the real tracker for each server, and reports each completion.
 *
 * @param handover the seconds that a held job takes to reach its server once it is released
 * @param reports carries completions to the tracker
 */
record SidecarBalancer(Tracker tracker, EventLoop loop, double handover, Consumer<Completion> reports)
        implements Balancer {
    /** A tracker on the loop's clock, which learns on the simulation's thread. */
    static Tracker tracker(
            SystemDefinition system, EventLoop loop, double lease, Executor background, Consumer<String> log) {
        Policy policy = system.learn()
                ? PolicyRegistry.standby(system)
                : PolicyRegistry.buildForSimulation(system, new BuildContext());
        TrackerEnvironment environment = new TrackerEnvironment(
                loop::now, loop::after, lease, Runnable::run, background, () -> new SplittableRandom(1), "");
        return new Tracker(system, 1, policy, environment, FleetLink.NONE, log);
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // The loop reads the reply, and so throws whatever went wrong.
    public Runnable route(TrackedJob job, Forwarder forwarder, Runnable onRefusal) {
        CompletableFuture<Placement> reply = tracker.placeWhenFree(job, Caller.PROXY);
        double delay = reply.isDone() ? 0 : handover;
        reply.whenComplete((placement, failure) -> {
            if (failure instanceof Refusal) {
                loop.after(delay, onRefusal);
            } else if (!reply.isCancelled()) {
                loop.after(delay, () -> forward(reply.join(), forwarder));
            }
        });
        return () -> reply.cancel(false);
    }

    private void forward(Placement placement, Forwarder forwarder) {
        forwarder.forward(
                placement.server().id(),
                status -> reports.accept(new Completion(placement.id(), null, null, null, null, status, null)));
    }
}
