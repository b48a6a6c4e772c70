package io.usher.fleet;

import io.usher.catalog.Catalog;
import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The other instances that have been heard from, and what their messages do to the trackers here. */
final class Peers {
    private static final Logger LOG = LoggerFactory.getLogger(Peers.class);

    /**
     * An instance has died or frozen once it has missed this many nanoseconds of heartbeats. A long pause of a JVM is
     * shorter.
     */
    private static final long SILENCE = TimeUnit.MILLISECONDS.toNanos(1500);

    private record Heard(long number, long at) {}

    private final Catalog catalog;
    private final Map<String, Heard> heard = new ConcurrentHashMap<>();
    private boolean warned;

    Peers(Catalog catalog) {
        this.catalog = catalog;
    }

    int count() {
        return heard.size();
    }

    /** Applies a message, and tells whether any before it were missed. */
    synchronized boolean take(FleetMessage header, List<FleetMessage.Entry> entries, long now) {
        Heard before = heard.put(header.instance(), new Heard(header.number(), now));
        if (before == null) {
            LOG.info("The instance {} shares its jobs with this one.", MessageText.printable(header.instance()));
        }
        entries.forEach(entry -> apply(header.instance(), entry));
        return before == null || header.number() != before.number + 1;
    }

    void apply(String instance, FleetMessage.Entry entry) {
        try {
            catalog.findTracked(entry.system()).ifPresent(system -> system.receive(instance, entry.event()));
        } catch (InvalidInputException differs) {
            if (!warned) {
                LOG.warn(
                        "Another instance's job does not fit the system {} here, so the two may define it differently: {}",
                        MessageText.quote(entry.system()),
                        differs.getMessage());
            }
            warned = true;
        }
    }

    synchronized void dropSilent(long now) {
        List.copyOf(heard.entrySet()).stream()
                .filter(peer -> now - peer.getValue().at > SILENCE)
                .map(Map.Entry::getKey)
                .forEach(instance -> {
                    LOG.warn("The instance {} has gone silent, so its jobs expire.", MessageText.printable(instance));
                    drop(instance);
                });
    }

    synchronized void dropAll() {
        List.copyOf(heard.keySet()).forEach(this::drop);
    }

    private void drop(String instance) {
        heard.remove(instance);
        catalog.tracked().forEach(system -> system.tracker().outOfReach(instance));
    }
}
