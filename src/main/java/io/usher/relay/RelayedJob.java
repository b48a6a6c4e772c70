package io.usher.relay;

import static java.util.Objects.requireNonNull;

import io.usher.catalog.TrackedSystem;
import io.usher.live.job.Caller;
import io.usher.live.job.Completion;
import io.usher.live.job.Placement;
import io.usher.live.job.TrackedJob;
import io.usher.model.server.Server;
import io.usher.model.system.Route;
import io.usher.model.system.SystemDefinition;
import io.usher.model.validation.Limits;
import io.usher.relay.protocol.Part;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** What the tracker is asked and told about one request. Each server that is tried makes a job of its own. */
final class RelayedJob {
    private final Relay relay;
    private final Part.Request request;
    private final List<String> tried = new ArrayList<>(0);
    private @Nullable TrackedSystem system;

    /** A request that has had its turn is not held again, so that the longest hold bounds its whole wait. */
    private boolean waited;

    RelayedJob(Relay relay, Part.Request request) {
        this.relay = relay;
        this.request = request;
    }

    /** Asks for a server that has not been tried. Cancelling the answer drops a job that is held. */
    CompletableFuture<Placement> place() {
        try {
            SystemDefinition definition = relay.catalog.serving(relay.system).definition();
            TrackedSystem tracked = relay.catalog.tracked(relay.system);
            system = tracked;
            TrackedJob job = new TrackedJob(
                    null,
                    null,
                    definition.learn() && request.length() >= 0 ? (Double) (double) request.length() : null,
                    null,
                    null,
                    null,
                    null,
                    TrackedJob.route(request.method(), path(request.target())),
                    null,
                    null,
                    request.client(),
                    tried.isEmpty() ? null : untried(definition),
                    null);
            if (waited) {
                return CompletableFuture.completedFuture(tracked.place(job, Caller.RELAY));
            }
            return tracked.placeIfFree(job, Caller.RELAY)
                    .map(CompletableFuture::completedFuture)
                    .orElseGet(() -> tracked.placeWhenFree(job, Caller.RELAY));
        } catch (RuntimeException failure) {
            return CompletableFuture.failedFuture(failure);
        }
    }

    /** Any other text would pass for the name that a program has given to a class, which is shown as it is. */
    private static String path(String target) {
        String path = Route.withoutOrigin(target);
        return path.startsWith("/") ? path : "/" + path;
    }

    private List<String> untried(SystemDefinition definition) {
        return definition.servers().stream()
                .map(Server::id)
                .filter(id -> !tried.contains(id))
                .toList();
    }

    /** Reports that a server took no connection, and tells whether another may be tried. */
    boolean refusedBy(Placement placement) {
        complete(placement, 502, null);
        waited |= placement.held() != null && placement.held() > 0;
        tried.add(placement.server().id());
        return tried.size() < Limits.TRIES && !untried(placement.system()).isEmpty();
    }

    /** Reports that its connection has become a WebSocket or the like, which keeps no worker. */
    void upgraded(Placement placement) {
        requireNonNull(system).tracker().setAside(placement.id());
    }

    /** The jobs that its system's servers are known to take at once. */
    int places() {
        return requireNonNull(system).tracker().places();
    }

    boolean triedAny() {
        return !tried.isEmpty();
    }

    /**
     * @param status null if the client left, or the reply was cut short
     * @param stay the seconds since it was sent, if it was. On a busy host that is later than it was placed.
     */
    void complete(Placement placement, @Nullable Integer status, @Nullable Double stay) {
        requireNonNull(system)
                .complete(new Completion(
                        placement.id(),
                        null,
                        status == null ? Completion.Result.ABORTED : null,
                        stay,
                        null,
                        status,
                        false));
    }
}
