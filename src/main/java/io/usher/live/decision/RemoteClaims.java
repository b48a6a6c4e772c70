package io.usher.live.decision;

import java.util.HashMap;
import java.util.Map;

/**
 * The free places that are left to jobs which other instances hold, and which come first. Every instance goes through
 * the same order, and releases only its own jobs. If a job's instance sees things differently and keeps it, its claim
 * lapses.
 */
public final class RemoteClaims {
    /**
     * Another instance's release is heard of within a few milliseconds, and within this many seconds even on a busy
     * machine.
     */
    public static final double PATIENCE = 0.05;

    private int[] places = {};
    private int count;

    /** By job: since when it has had a claim without a break, in this round and in the one before. */
    private Map<String, Double> since = new HashMap<>();

    private Map<String, Double> earlier = new HashMap<>();

    /** Starts a round through the held jobs, with no place claimed. */
    public void startRound(int servers) {
        if (count > 0 || places.length != servers) {
            places = new int[servers];
        }
        count = 0;
        Map<String, Double> spare = earlier;
        earlier = since;
        since = spare;
        since.clear();
    }

    public void claim(String job, int server, double now) {
        double first = earlier.getOrDefault(job, now);
        since.put(job, first);
        if (now < first + PATIENCE) {
            places[server]++;
            count++;
        }
    }

    public int count() {
        return count;
    }

    public int at(int server) {
        return count == 0 || server >= places.length ? 0 : places[server];
    }
}
