package io.usher.live.estimate;

import java.util.List;
import java.util.stream.LongStream;

/** One server's latest visits. They are kept in bare arrays, since the largest farm has a million of them. */
final class RecentVisits {
    private float[] expected = {};
    private float[] slack = {};
    private double[] admitted = {};
    private double[] ended = {};
    private String[] classes = {};
    private long added;

    /** Adds a visit, and keeps only this many. */
    void add(Visit visit, int window) {
        if (window != admitted.length) {
            List<Visit> kept = list();
            admitted = new double[window];
            ended = new double[window];
            expected = new float[window];
            slack = new float[window];
            classes = new String[window];
            added = 0;
            kept.forEach(earlier -> add(earlier, window));
        }
        set((int) (added++ % window), visit);
    }

    /** Puts a visit in the place of the guess that was made at it, and tells whether that was still kept. */
    boolean correct(Visit visit) {
        for (int slot = 0; slot < Math.min(added, admitted.length); slot++) {
            if (admitted[slot] == visit.admitted() && classes[slot].equals(visit.jobClass())) {
                set(slot, visit);
                return true;
            }
        }
        return false;
    }

    private void set(int slot, Visit visit) {
        admitted[slot] = visit.admitted();
        ended[slot] = visit.ended();
        expected[slot] = (float) visit.expected();
        slack[slot] = (float) visit.slack();
        classes[slot] = visit.jobClass().intern();
    }

    /** Oldest first. */
    List<Visit> list() {
        return LongStream.range(Math.max(0, added - admitted.length), added)
                .mapToInt(number -> (int) (number % admitted.length))
                .mapToObj(slot -> new Visit(admitted[slot], ended[slot], expected[slot], classes[slot], slack[slot]))
                .toList();
    }
}
