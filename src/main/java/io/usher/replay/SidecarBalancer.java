package io.usher.replay;

import io.usher.live.Tracker;
import io.usher.live.TrackerEnvironment;
import io.usher.live.job.Caller;
import io.usher.live.job.Completion;
import io.usher.live.job.FleetLink;
import io.usher.live.job.Placement;
import io.usher.model.server.Server;
import io.usher.model.server.ServerIndex;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.Policy;
import io.usher.registry.PolicyRegistry;
import io.usher.value.table.BuildContext;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** A proxy that asks the real tracker for each server, and reports each completion to it. */
public final class SidecarBalancer implements Balancer {

    /** The tracker's replays take most of a simulation's time. Past this many jobs they are spaced out. */
    private static final int JOBS_WITH_PROMPT_REPLAYS = 50_000;

    /** Each one then takes this share of the time so far, so their number grows only with the logarithm of the jobs. */
    private static final double REPLAY_DELAY = 0.05;

    private final SystemDefinition system;
    private final Tracker tracker;
    private final EventLoop loop;
    private final double handover;
    private BooleanSupplier loseCompletion = () -> false;
    private long revision = 1;
    private long jobs;

    /**
     * Builds and replays run on the simulation's thread.
     *
     * @param lease the default one, in seconds
     * @param handover the seconds that a held job takes to reach its server once it is released
     */
    public SidecarBalancer(
            SystemDefinition system, EventLoop loop, double lease, double handover, Consumer<String> log) {
        this.loop = loop;
        this.handover = handover;
        this.system = system;
        tracker = new Tracker(
                system,
                revision,
                policy(system),
                new TrackerEnvironment(
                        loop::now,
                        loop::after,
                        lease,
                        Runnable::run,
                        this::inBackground,
                        () -> new SplittableRandom(1)),
                FleetLink.NONE,
                log);
    }

    private void inBackground(Runnable work) {
        if (jobs <= JOBS_WITH_PROMPT_REPLAYS) {
            work.run();
        } else {
            loop.after(REPLAY_DELAY * loop.now(), work);
        }
    }

    private static Policy policy(SystemDefinition system) {
        return system.learn()
                ? PolicyRegistry.standby(system)
                : PolicyRegistry.buildForSimulation(system, new BuildContext());
    }

    public Tracker tracker() {
        return tracker;
    }

    /** Drops each completion for which the supplier says yes. */
    public void loseCompletions(BooleanSupplier when) {
        loseCompletion = when;
    }

    /** A server that the system does not have is added with the defaults. */
    @Override
    public void setServers(List<String> ids) {
        ServerIndex index = system.index();
        SystemDefinition changed = system.only(ids.stream()
                .map(id -> index.find(id).map(system::server).orElseGet(() -> Server.of(id)))
                .toList());
        tracker.define(changed, ++revision, policy(changed));
    }

    @Override
    @SuppressWarnings(
            "FutureReturnValueIgnored") // The loop reads the reply, and so throws whatever went wrong with it.
    public void route(ProxyRequest request, Forwarder forwarder) {
        jobs++;
        CompletableFuture<Placement> reply = tracker.placeWhenFree(request.job(), Caller.PROXY);
        double delay = reply.isDone() ? 0 : handover;
        reply.whenComplete((placement, failure) -> loop.after(delay, () -> forward(reply.join(), forwarder)));
    }

    private void forward(Placement placement, Forwarder forwarder) {
        forwarder.forward(placement.server().id(), status -> {
            if (!loseCompletion.getAsBoolean()) {
                tracker.complete(new Completion(placement.id(), null, null, null, null, status));
            }
        });
    }
}
