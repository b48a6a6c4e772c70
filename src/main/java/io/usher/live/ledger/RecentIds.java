package io.usher.live.ledger;

import io.usher.model.collection.BoundedMap;
import java.util.Map;

/** What became of the latest ids that are not in flight, since reports may come twice, late or out of order. */
public final class RecentIds {
    /** This covers the jobs of a few seconds at the highest rates, which is how long a report may be delayed. */
    private static final int REMEMBERED = 8192;

    /** By id: when its completion came, if that was before its job, and otherwise NaN. */
    private final Map<String, Double> early = new BoundedMap<>(REMEMBERED);

    /** By id: when a completion came for a job that is not this instance's own. Its owner may have missed it. */
    private final Map<String, Double> reported = new BoundedMap<>(REMEMBERED);

    /** A completion that follows is late or a repeat, and says nothing of the next job with this id. */
    public void ended(String id) {
        early.put(id, Double.NaN);
    }

    /** Notes a completion for no job in flight, and tells whether its id is new. Its job may then be yet to come. */
    public boolean unmatched(String id, double now) {
        return early.putIfAbsent(id, now) == null;
    }

    /** Whether this job's completion has come already, since the given time. */
    public boolean endedEarly(String id, double since) {
        return early.getOrDefault(id, Double.NaN) >= since;
    }

    /** One completion answers for one job, so the next job with this id is tracked again. */
    public void forget(String id) {
        early.remove(id);
    }

    public void reported(String id, double now) {
        reported.put(id, now);
    }

    public boolean reportedSince(String id, double since) {
        return reported.getOrDefault(id, Double.NaN) >= since;
    }
}
