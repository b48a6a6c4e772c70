package io.usher.live.backend;

import static java.util.Objects.requireNonNullElse;

import io.usher.live.estimate.LossEstimator;
import io.usher.live.health.BackendStatus;
import io.usher.live.job.FleetEvent;
import io.usher.model.server.Server;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.MessageText;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The servers of a tracked system, and which of them are up. */
public final class BackendPool {
    private final LossEstimator losses = new LossEstimator();
    private final Consumer<String> log;
    private final Map<BackendState, BackendStatus> logged = new HashMap<>();
    private final Drains drains = new Drains();

    /** What was learned of servers before a restart, until each is defined. */
    private final Map<String, SavedServer> saved = new HashMap<>();

    private List<BackendState> all = List.of();
    private List<BackendState> up = List.of();
    private Map<String, BackendState> named = Map.of();
    private double capacity;
    private int workers;

    /** @param log takes a sentence for each change of a server's status */
    public BackendPool(Consumer<String> log) {
        this.log = log;
    }

    /** In the order of the system's servers. */
    public List<BackendState> all() {
        return all;
    }

    /** Those that take jobs. If none is healthy, all that are not drained do. */
    public List<BackendState> up() {
        return up;
    }

    /** Those that are up, or only just out. */
    public List<BackendState> members(double now) {
        return all.stream()
                .filter(backend -> !backend.health().gone(now) || up.contains(backend))
                .toList();
    }

    /** The capacity of those that are up. */
    public double capacity() {
        return capacity;
    }

    /** The workers of those that are up. */
    public int workers() {
        return workers;
    }

    /** The share of the jobs whose completion seems to get lost. */
    public double lostShare() {
        return losses.share();
    }

    public boolean losesCompletions() {
        return losses.common();
    }

    /** Finds a server by its id, or else by its address. */
    public @Nullable BackendState find(@Nullable String name) {
        return name == null ? null : named.get(name);
    }

    /** @param busy whether there is traffic, so that a server that is added should ramp up */
    public void define(SystemDefinition system, double now, boolean busy) {
        Map<String, BackendState> old = all.stream()
                .collect(Collectors.toMap(backend -> backend.server().id(), backend -> backend));
        boolean someStay = system.servers().stream().anyMatch(server -> old.containsKey(server.id()));
        List<BackendState> next = new ArrayList<>();
        named = new HashMap<>();
        for (Server server : system.servers()) {
            BackendState backend = old.get(server.id());
            if (backend == null) {
                backend = new BackendState(server, losses, now);
                if (busy && someStay) {
                    backend.health().joined(now);
                }
            }
            backend.define(server, next.size(), system.learn());
            backend.health().drain(drains.drained(server.id()));
            restore(backend);
            next.add(backend);
            named.put(server.id(), backend);
        }
        next.stream()
                .filter(backend -> backend.server().address() != null)
                .forEach(backend -> named.putIfAbsent(backend.server().address(), backend));
        old.keySet().stream().filter(id -> !named.containsKey(id)).forEach(drains::lift);
        all = List.copyOf(next);
        logged.keySet().retainAll(Set.copyOf(all));
    }

    public Drains drains() {
        return drains;
    }

    /** A drain of a server that is not defined yet applies once it is. */
    public void drain(FleetEvent.Drain drain) {
        drains.merge(drain);
        BackendState backend = find(drain.server());
        if (backend != null) {
            backend.health().drain(drains.drained(backend.server().id()));
        }
    }

    public List<SavedServer> save() {
        return all.stream().map(BackendState::save).toList();
    }

    public void restore(List<SavedServer> servers) {
        servers.forEach(server -> saved.put(server.id(), server));
        all.forEach(this::restore);
    }

    private void restore(BackendState backend) {
        Optional.ofNullable(saved.remove(backend.server().id())).ifPresent(backend::restore);
    }

    public void advance(double now) {
        for (int i = 0; i < all.size(); i++) {
            all.get(i).queue().advance(now);
        }
    }

    /** Finds the servers that hang, and those that are up. */
    public void review(double now) {
        losses.publish();
        for (BackendState backend : all) {
            backend.review(now);
            BackendStatus status = backend.health().status();
            if (status != requireNonNullElse(logged.put(backend, status), BackendStatus.UP)) {
                log.accept("The server " + MessageText.quote(backend.server().id()) + " is now " + status + ".");
            }
        }
        up = all.stream()
                .filter(backend -> backend.health().status().available())
                .toList();
        up = up.isEmpty()
                ? all.stream()
                        .filter(backend -> backend.health().status() != BackendStatus.DRAINED)
                        .toList()
                : up;
        capacity = up.stream().mapToDouble(BackendState::capacity).sum();
        workers = up.stream().mapToInt(BackendState::workers).sum();
    }
}
