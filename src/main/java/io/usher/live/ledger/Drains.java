package io.usher.live.ledger;

import io.usher.live.job.FleetEvent;
import io.usher.model.collection.BoundedMap;
import io.usher.model.validation.Limits;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The latest drain of each server, whichever instance it was given to. One that is lifted is kept too, so that an older
 * one cannot come back.
 */
public final class Drains {
    /** Servers that are discovered come and go without end, so the oldest entries make room. */
    private final Map<String, FleetEvent.Drain> latest = new BoundedMap<>(2 * Limits.SERVERS);

    boolean drained(String server) {
        FleetEvent.Drain drain = latest.get(server);
        return drain != null && drain.drained();
    }

    /** The ids of the servers that are drained. */
    public Set<String> drained() {
        return latest.values().stream()
                .filter(FleetEvent.Drain::drained)
                .map(FleetEvent.Drain::server)
                .collect(Collectors.toSet());
    }

    /** A drain that outranks the one that stands, even if that came from a clock that is ahead. */
    public FleetEvent.Drain next(String server, boolean drained, long epochMillis) {
        FleetEvent.Drain standing = latest.get(server);
        return new FleetEvent.Drain(
                server, drained, standing == null ? epochMillis : Math.max(epochMillis, standing.version() + 1));
    }

    /** Of two with the same version, the one that drains wins, so that every instance decides alike. */
    void merge(FleetEvent.Drain drain) {
        FleetEvent.Drain standing = latest.get(drain.server());
        if (standing == null
                || drain.version() > standing.version()
                || (drain.version() == standing.version() && drain.drained() && !standing.drained())) {
            latest.put(drain.server(), drain);
        }
    }

    /** Lifts the drain of a server that has left, since another may get its address. */
    void lift(String server) {
        if (drained(server)) {
            merge(next(server, false, 0));
        }
    }

    /** Oldest first. */
    public List<FleetEvent.Drain> all() {
        return latest.values().stream()
                .sorted(Comparator.comparingLong(FleetEvent.Drain::version).thenComparing(FleetEvent.Drain::server))
                .toList();
    }
}
