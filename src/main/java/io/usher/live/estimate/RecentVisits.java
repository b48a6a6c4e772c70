package io.usher.live.estimate;

import java.util.List;
import java.util.stream.LongStream;

/** One server's latest visits. They are kept in bare arrays, since the largest farm has a million of them. */
final class RecentVisits {
    /** This many tell a limit of 20 from one of 21, and bound the time of a contest. */
    static final int WINDOW = 800;

    private final float[] hints = new float[WINDOW];
    private final float[] slack = new float[WINDOW];
    private final double[] admitted = new double[WINDOW];
    private final double[] ended = new double[WINDOW];
    private final String[] classes = new String[WINDOW];
    private final boolean[] evidence = new boolean[WINDOW];
    private long added;

    void add(Visit visit) {
        set((int) (added++ % WINDOW), visit);
    }

    /** Puts a visit in the place of the guess that was made at it, and tells whether that was still kept. */
    boolean correct(Visit visit) {
        for (int slot = 0; slot < Math.min(added, WINDOW); slot++) {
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
        hints[slot] = (float) visit.hint();
        evidence[slot] = visit.evidence();
        slack[slot] = (float) visit.slack();
        classes[slot] = visit.jobClass().intern();
    }

    /** Oldest first. A visit is no evidence if it met one that is no longer kept. */
    List<Visit> list() {
        double whole = added > WINDOW ? ended[(int) (added % WINDOW)] : Double.NEGATIVE_INFINITY;
        return LongStream.range(Math.max(0, added - WINDOW), added)
                .mapToInt(number -> (int) (number % WINDOW))
                .mapToObj(slot -> new Visit(
                        admitted[slot],
                        ended[slot],
                        classes[slot],
                        hints[slot],
                        slack[slot],
                        evidence[slot] && admitted[slot] > whole))
                .toList();
    }
}
