package io.usher.live.estimate;

import java.util.List;
import java.util.stream.LongStream;

/** One server's latest visits. They are kept as bare numbers, since the largest farm has a million of them. */
final class RecentVisits {
    /** It is negative for a visit that lingered, whose expected time is never read. */
    private double[] expected = {};

    private double[] admitted = {};
    private double[] ended = {};
    private long added;

    /** Adds a visit, and keeps only this many. */
    void add(Visit visit, int window) {
        if (window != admitted.length) {
            List<Visit> kept = list();
            admitted = new double[window];
            ended = new double[window];
            expected = new double[window];
            added = 0;
            kept.forEach(earlier -> add(earlier, window));
        }
        int slot = (int) (added++ % window);
        admitted[slot] = visit.admitted();
        ended[slot] = visit.ended();
        expected[slot] = visit.lingered() ? -1 : visit.expected();
    }

    /** Oldest first. */
    List<Visit> list() {
        return LongStream.range(Math.max(0, added - admitted.length), added)
                .mapToInt(number -> (int) (number % admitted.length))
                .mapToObj(slot -> new Visit(admitted[slot], ended[slot], expected[slot], expected[slot] < 0))
                .toList();
    }
}
