package io.usher.live.health;

import java.util.Arrays;
import java.util.Map;
import java.util.WeakHashMap;

/**
 * Tells whether the servers turn jobs away when they are full. Such a server refuses the jobs that find more there than
 * those that it serves do, while a rate limiter refuses a job whatever it finds.
 */
final class SheddingDetector {
    /** Evidence fades over this many jobs, so a policy that provokes refusals is stopped at under 0.2% of them. */
    private static final double MEMORY = 2000;

    /** A refusal is evidence for shedding if under this share of served jobs found as many, and otherwise against. */
    private static final double RARE = 0.25;

    /** Three refusals pass this if no served job found as many. A rate limiter's hardly ever do. */
    private static final double THRESHOLD = 5;

    /**
     * Refusals are compared with this many served jobs. A server that refuses as many in a row, and is no fuller than
     * usual, has a fault.
     */
    private static final int COMPARED = 32;

    private static final int NEVER_FULL = Integer.MAX_VALUE;

    private final Map<BackendHealth, Fills> servers = new WeakHashMap<>();
    private double evidence;
    private boolean shedding;

    /** What a server's latest served jobs found there. */
    private static final class Fills {
        final int[] found = new int[COMPARED];
        int next;
        int refusalsInARow;

        /** The jobs with which it last refused one, unless it has since served one that found as many. */
        int fullAt = NEVER_FULL;
    }

    /** @param found the jobs that were at the server when this one came */
    void served(BackendHealth server, int found) {
        Fills fills = servers.computeIfAbsent(server, unused -> new Fills());
        fills.found[fills.next] = found;
        fills.next = (fills.next + 1) % COMPARED;
        fills.refusalsInARow = 0;
        fills.fullAt = found < fills.fullAt ? fills.fullAt : NEVER_FULL;
        add(-evidence / MEMORY);
    }

    /** Hears of a refusal, and tells whether it means only that the server is full. */
    boolean refused(BackendHealth server, int found) {
        Fills fills = servers.computeIfAbsent(server, unused -> new Fills());
        double asFull = (1.0
                        + (double) Arrays.stream(fills.found)
                                .filter(served -> served >= found)
                                .count())
                / COMPARED;
        if (asFull > RARE && ++fills.refusalsInARow > COMPARED) {
            return false;
        }
        add(Math.log(RARE / asFull));
        boolean full = found > 0 && (shedding || asFull < 2 * RARE);
        if (full) {
            // One count may be too low, so a server is never taken to be full with as few as it has lately served with.
            fills.fullAt = Math.max(found, 1 + Arrays.stream(fills.found).max().orElseThrow());
        }
        return full;
    }

    private void add(double change) {
        evidence = Math.max(-THRESHOLD, Math.min(2 * THRESHOLD, evidence + change));
        shedding = evidence >= (shedding ? THRESHOLD / 3 : THRESHOLD);
    }

    boolean shedding() {
        return shedding;
    }

    /** Without refusals the evidence fades, so a server that has got more room is soon tried again. */
    int fullAt(BackendHealth server) {
        Fills fills = servers.get(server);
        return shedding && fills != null ? fills.fullAt : NEVER_FULL;
    }
}
